// A sample's results and readings.

#import "common.typ": *

#let headline(figures) = grid(
  columns: (1fr,) * figures.len(),
  inset: (x: 4.5pt, y: 5pt),
  stroke: rule,
  ..figures.map(figure => stack(
    spacing: 4.5pt,
    small[#figure.label.title.replace(" of solids", "") #symbol-of(figure.label)],
    [#text(size: 13pt, weight: 600, figure.number + if figure.assumed { "*" }) #small(figure.label.unit)],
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
      [#strong(figure.number)#star(figure.assumed)],
      text(fill: muted, if figure.uncertainty != "" [± #figure.uncertainty]),
      text(fill: muted, figure.label.unit),
    )))
    .flatten(),
)

#let sheet-table(sheet) = {
  table(
    columns: (auto,) + (1fr,) * sheet.columns.len(),
    align: (x, _) => if x == 0 { left } else { right },
    table.header([], ..sheet.columns.map(small)),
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
  .map(figure => box[#symbol-of(figure.label) = #strong(figure.number)#if figure.uncertainty != "" [ ± #figure.uncertainty] #figure.label.unit])
  .join(", "))

#let test-section(test) = block(breakable: test.sheets.len() > 1)[
  = #test.title #if test.progress == "void" [(void)]
  #small(test.method)
  #v(-4pt)
  #for sheet in test.sheets { sheet-table(sheet) }
  #if test.results != () { par(inline(test.results)) }
  #if test.progress == "void" { par(small[Void: #typed(test.status_note)]) }
  #if test.tested_by != "" { par(small[Tested by #typed(test.tested_by), #test.tested_on#if test.equipment != "" [; #typed(test.equipment)]]) }
  #if test.deviations != "" { par[Deviations: #typed(test.deviations)] }
]

#let results(report, with-sizes: true) = {
  let known = report.headline.filter(figure => figure.number != "")
  if known != () { headline(known) }
  if report.natural_w != none {
    par[w is that of the density specimen. Natural water content: #inline((report.natural_w,)).]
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

  let tests = report.tests.filter(test => test.sheets != ())
  let narrow = tests.all(test => test.sheets.all(sheet => sheet.columns.len() <= 2))
  let across = if narrow and tests.len() > 2 { 3 } else { 2 }
  for row in tests.chunks(across) {
    set text(size: if across == 3 { 7.3pt } else { 8pt })
    grid(columns: (1fr,) * across, column-gutter: if across == 3 { 5mm } else { 8mm }, ..row.map(test-section))
  }
}

#let basis(report) = [
  #if report.assumption != "" [\* Rests on #report.assumption.]
  ± is the expanded uncertainty (k = 2) of the measurements; it does not cover the soil's variability.
  γw = #report.gamma_w.
]
