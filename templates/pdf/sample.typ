// A sample's results and readings.

#import "common.typ": *

#let slanted(figure) = if figure.standing == "" { figure.number } else { emph(figure.number) }

#let headline(figures) = grid(
  columns: (1fr,) * figures.len(),
  inset: (x: 4.5pt, y: 5pt),
  stroke: rule,
  ..figures.map(figure => stack(
    spacing: 4.5pt,
    small[#figure.label.title.replace(" of solids", "").replace("Degree of s", "S") #symbol-of(figure.label)],
    [#text(size: 13pt, weight: 600, slanted(figure) + marks(figure)) #small(figure.label.unit)],
    small(if figure.uncertainty != "" [± #figure.uncertainty]),
  )),
)

#let property-table(groups) = table(
  columns: (1fr, auto, auto, auto, auto),
  align: (left, left, right, left, left),
  ..groups
    .map(group => group.figures.map(figure => (
      figure.label.title,
      symbol-of(figure.label),
      [#strong(slanted(figure))#box(width: 0.8em, align(left, marks(figure)))],
      text(fill: muted, if figure.uncertainty != "" [± #figure.uncertainty]),
      text(fill: muted, figure.label.unit),
    )))
    .flatten(),
)

#let sheet-table(sheet) = {
  table(
    columns: (1fr,) + (auto,) * sheet.columns.len(),
    inset: (x, _) => (left: if x == 0 { 2pt } else { 7pt }, right: 2pt, y: 2.6pt),
    align: (x, _) => if x == 0 { left } else { right },
    ..if sheet.columns.first() != "" { (table.header([], ..sheet.columns.map(name => small(typed(name)))),) },
    ..sheet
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
  for note in sheet.notes { par(small(typed(note))) }
}

#let inline(figures) = (figures
  .map(figure => box[#if figure.label.letter == "" { figure.label.title } else { symbol-of(figure.label) } = #strong(figure.number)#if figure.assumed [\*]#if figure.uncertainty != "" [ ± #figure.uncertainty]#if figure.label.unit != "" [ #figure.label.unit]])
  .join(", "))

#let test-section(test) = block(breakable: test.sheets.len() > 1)[
  = #test.title #if test.progress == "void" [(void)]
  #if test.specimen != "" [#typed(test.specimen) \ ]#small(test.method)
  #v(-4pt)
  #for sheet in test.sheets { sheet-table(sheet) }
  #if test.chart != "" { chart(test.chart, width: 88%) }
  #if test.results != () { par(inline(test.results)) }
  #if test.details != () { par(small(typed(test.details.join(" ")))) }
  #if test.progress == "void" { par(small[Void: #typed(test.status_note)]) }
  #if test.reported != "" { par(small(typed(test.reported))) }
  #if test.tested_by != "" { par(small[Tested by #typed(test.tested_by), #test.tested_on#if test.transcribed_by != "" [; transcribed from paper by #typed(test.transcribed_by)]#if test.equipment != "" [; #typed(test.equipment)]]) }
  #if test.deviations != "" { par[Deviations: #typed(test.deviations)] }
]

#let part-section(part) = {
  let wide = part.charts.filter(each => each.is_wide)
  let square = part.charts.filter(each => not each.is_wide)
  block(breakable: false)[
    = #part.title
    #grid(
      columns: (1fr, 1fr),
      column-gutter: 8mm,
      grid(
        columns: (auto, 1fr),
        column-gutter: 3mm,
        row-gutter: 5pt,
        ..part.statements.map(each => (text(fill: muted, each.name), [#strong(each.text) \ #small(each.reason)])).flatten(),
      ),
      {
        if part.figures != () { par(inline(part.figures)) }
        for sheet in part.sheets { sheet-table(sheet) }
      },
    )
  ]
  let titled(each, ..size) = block(breakable: false, width: 100%)[#small(each.title) #v(-7pt) #align(center, image(bytes(each.svg), format: "svg", ..size))]
  for each in wide { titled(each, width: 82%) }
  if square != () {
    grid(columns: (1fr, 1fr), column-gutter: 8mm, ..square.map(each => titled(each, height: 54mm)))
  }
}

#let results(report, with-sizes: true) = {
  if report.by_specimen != none [
    = Results by specimen
    #sheet-table(report.by_specimen)
    = #typed(report.by_specimen.columns.first()), in full
  ]
  let known = report.headline.filter(figure => figure.number != "")
  if report.natural_w != none {
    let natural = report.natural_w
    natural.label += (title: "Natural", subscript: "n")
    known.at(0).label.title = "Specimen"
    known.insert(0, natural)
  }
  if known != () { headline(known) }
  if report.natural_w != none {
    par(small[#emph[w]#sub(typographic: false)[n] is the result of the water content test. The phase properties use #emph[w], the water content of the density specimen.])
  }

  let ratios = report.groups.filter(group => not group.is_sizes)
  let sizes = report.groups.filter(group => group.is_sizes and with-sizes)
  // Without the sizes, the last group of ratios moves across to even the columns up.
  let moved = if sizes == () and ratios.len() > 2 and report.diagram != "" { (ratios.pop(),) } else { sizes }
  if report.groups.map(group => group.figures.len()).sum(default: 0) > 1 {
    grid(
      columns: (1fr, 1fr),
      column-gutter: 8mm,
      [= Phase properties
        #property-table(ratios)],
      {
        if report.diagram != "" [= Phase diagram
          #align(center, chart(report.diagram, width: 76%))
          #v(-6pt)]
        if moved != () { property-table(moved) }
      },
    )
  }
  if report.specimens != none {
    block(breakable: false)[= Specimens
      #sheet-table(report.specimens)]
  }

  for part in report.parts { part-section(part) }

  let (wide, tests) = (true, false).map(is-wide => report.tests.filter(test => test.sheets != () and test.is_wide == is-wide))
  let narrow = tests.all(test => test.sheets.all(sheet => sheet.columns.len() <= 2))
  let across = if narrow and tests.len() == 3 { 3 } else { 2 }
  for row in tests.chunks(across) {
    set text(size: if across == 3 { 7.3pt } else { 8pt })
    grid(columns: (1fr,) * across, column-gutter: if across == 3 { 5mm } else { 8mm }, ..row.map(test-section))
  }
  for test in wide { test-section(test) }
}

#let basis(report) = [
  #if report.assumption != "" [\* Rests on #report.assumption.]
  #report.uncertainty_note
  γw = #report.gamma_w.
]
