// Sets a sample's results and readings, for a certificate or a draft.

#import "common.typ": *

#let slanted(figure) = if figure.standing == "" { figure.number } else { emph(figure.number) }
#let spread(figure) = if figure.uncertainty != "" [ ± #figure.uncertainty]

#let large(figure) = box(stack(
  spacing: 4pt,
  small[#figure.label.title #symbol-of(figure.label)],
  [#text(size: 15pt, weight: 600, slanted(figure))#marks(figure)#text(fill: muted)[#spread(figure) #figure.label.unit]],
))

#let leading(figures) = if figures != () {
  block(below: 6pt, par(leading: 7pt, figures.map(large).join([#h(6mm, weak: true) ])))
}

// D10, D30 and D60 need no title, and a plain letter adds nothing to one.
#let inline-name(figure) = {
  let label = figure.label
  if figure.name in ("D10", "D30", "D60") { symbol-of(label) } else if label.subscript == "" { label.title } else [#label.title #symbol-of(label)]
}

#let inline(figures) = if figures != () {
  set text(size: 7.5pt)
  par(spacing: 5pt, figures
    .map(figure => box[#text(fill: muted, inline-name(figure)) #strong(slanted(figure))#marks(figure)#spread(figure) #figure.label.unit])
    .join([#h(3mm, weak: true) ]))
}

// By the figure's name: a title for the narrow list, where the full one would wrap.
#let short-titles = (Gs: "Specific gravity")

#let listed(figures) = {
  set text(size: 7.2pt)
  let column(some) = table(
    columns: (1fr, auto, auto),
    align: (left, right, left),
    inset: (x: 1.5pt, y: 2.2pt),
    ..some
      .map(figure => (
        [#short-titles.at(figure.name, default: figure.label.title) #symbol-of(figure.label)],
        [#strong(slanted(figure))#box(width: 0.5em, align(left, marks(figure)))],
        text(size: 6.5pt, fill: muted)[#spread(figure) #figure.label.unit],
      ))
      .flatten(),
  )
  block(above: 5pt, below: 5pt, grid(columns: (0.84fr, 1.16fr), column-gutter: 3mm, ..figures.chunks(calc.ceil(figures.len() / 2)).map(column)))
}

#let conclusions(classes) = for each in classes {
  par(spacing: 4.5pt)[#text(fill: muted, each.name) #h(1mm) #strong(each.text) #h(1mm) #small(each.reason)]
}

#let points-table(points, size: 6.5pt) = {
  set text(size: size)
  let count = points.headings.len()
  table(
    columns: count,
    align: right,
    inset: (x, _) => (left: if x == 0 { 1pt } else { 5pt }, right: 1pt, y: 1.75pt),
    ..if points.title != "" { (table.cell(colspan: count, align: left, stroke: none, text(fill: muted, points.title)),) },
    ..points.headings.map(label => text(fill: muted, caption-of(label))),
    ..points.rows.flatten(),
  )
}

// Gives one line for the method, the tester and the date, and then any notes on the block.
#let provenance(it) = {
  set par(spacing: 4pt, leading: 3.5pt)
  set text(size: 7.5pt)
  for line in it.provenance { par(typed(line)) }
  if it.notes != () { par(it.notes.map(typed).join(" ")) }
}

// Names the equipment where no appendix does.
#let equipment-of(tests) = {
  let used = tests.map(test => test.equipment).filter(each => each != "").dedup()
  if used != () [Equipment: #typed(used.join("; ")).]
}

#let title-of(it) = heading[#it.title#if it.specimen != "" { text(weight: 400, fill: muted)[ · #typed(it.specimen)] }]

#let result-block(it) = {
  let words = {
    if it.subject == "phases" and it.further.len() > 3 { listed(it.further) } else { inline(it.further) }
    conclusions(it.classes)
  }
  let tables = if it.points != () { grid(columns: it.points.len(), column-gutter: 3mm, ..it.points.map(points-table)) }
  if it.subject == "grading" {
    title-of(it)
    grid(columns: (auto, 1fr), column-gutter: 8mm, align: (left, left + horizon), leading(it.leading), inline(it.further))
    v(-4pt)
    grid(columns: (auto, 1fr), column-gutter: 4mm, tables, if it.chart != "" { align(right, image(bytes(it.chart), format: "svg", width: 100%, height: 52mm, fit: "contain")) })
    v(-4pt)
    conclusions(it.classes)
    provenance(it)
  } else {
    let text-side = {
      title-of(it)
      leading(it.leading)
      words
      if tables != none { block(above: 4pt, below: 6pt, tables) }
      provenance(it)
    }
    let width = (phases: 58mm, limits: 68mm).at(it.subject, default: 96mm)
    if it.chart == "" { text-side } else {
      grid(columns: (1fr, width), column-gutter: 5mm, align: (left, horizon), text-side, chart(it.chart))
    }
    for each in it.tables { block(above: 7pt, points-table(each, size: 7.5pt)) }
  }
}

// Blocks of one or two figures stand side by side.
#let results(blocks) = {
  let is-small(it) = it.chart == "" and it.points == () and it.tables == () and it.leading.len() < 3 and it.classes == ()
  let rows = ()
  for it in blocks {
    if is-small(it) and rows != () and rows.last().len() < 2 and is-small(rows.last().first()) { rows.last().push(it) } else { rows.push((it,)) }
  }
  for row in rows {
    block(width: 100%, breakable: false, above: 5pt, below: 5pt, stroke: (top: rule), inset: (top: 5pt),
      grid(columns: (1fr,) * row.len(), column-gutter: 8mm, ..row.map(result-block)))
  }
}

#let report-table(shown) = {
  table(
    columns: (1fr,) + (auto,) * shown.columns.len(),
    inset: (x, _) => (left: if x == 0 { 1pt } else { 5pt }, right: 1pt, y: 1.9pt),
    align: (x, _) => if x == 0 { left } else { right },
    ..if shown.columns.first() != "" { (table.header([], ..shown.columns.map(name => text(fill: muted, typed(name)))),) },
    ..shown
      .lines
      .map(line => (
        caption-of(line.label),
        ..line.values.map(value => {
          let shown = typed(value.text + if value.assumed { "*" })
          if line.is_result { strong(shown) } else { shown }
        }),
      ))
      .flatten(),
  )
  for note in shown.notes { par(typed(note)) }
}

#let readings(test) = block(breakable: test.tables.len() > 2, below: 9pt, width: 100%, {
  set block(spacing: 3pt)
  strong[#test.title#if test.specimen != "" [ · #typed(test.specimen)]]
  for shown in test.tables { report-table(shown) }
  if test.equipment != "" { par[Equipment: #typed(test.equipment).] }
  if test.chart != "" { chart(test.chart, width: 62mm) }
})

// Narrow tables fill two columns evenly, and wide ones follow.
#let appendix(tests) = {
  let shown = tests.filter(test => test.tables != ())
  let is-wide(test) = test.series != () or test.tables.any(shown => shown.columns.len() > 5)
  let height(test) = 3 + test.tables.map(shown => shown.lines.len()).sum() + if test.chart == "" { 0 } else { 10 }
  let sides = ((), ())
  for test in shown.filter(test => not is-wide(test)) {
    let (left, right) = sides.map(side => side.map(height).sum(default: 0))
    sides.at(if left <= right { 0 } else { 1 }).push(test)
  }
  if shown != () {
    heading[Appendix: readings]
    set text(size: 7pt)
    if sides.first() != () { grid(columns: (1fr, 1fr), column-gutter: 8mm, ..sides.map(side => side.map(readings).join())) }
    for test in shown.filter(is-wide) { readings(test) }
    for test in shown.filter(test => test.charts != ()) {
      let titled(each) = block(breakable: false, [#test.title: #typed(each.title) #v(-4pt) #chart(each.svg)])
      grid(columns: (1fr,) * 3, gutter: 3mm, ..test.charts.map(titled))
    }
  }
}
