// A borehole's or a project's report.

#import "common.typ": *

#show: document-page.with(
  title: data.title,
  identity: data.name,
  stamp: if data.preliminary { "PRELIMINARY" },
  flipped: true,
)

#grid(columns: (1fr, 1fr), column-gutter: 8mm, facts(data.project), facts(data.facts, label-width: 24mm))
#if data.preliminary [*Preliminary:* this report includes results that are not approved, or whose certificates are to be reissued.]

#let titled(each, ..size) = block(breakable: false)[
  = #each.title
  #image(bytes(each.svg), format: "svg", fit: "contain", ..size)
  #small(each.note)
]
#for each in data.charts.filter(each => each.key == "log") { titled(each, width: 100%, height: 116mm) }
#for pair in data.charts.filter(each => each.key != "log").chunks(2) {
  grid(columns: (1fr, 1fr), column-gutter: 8mm, ..pair.map(each => titled(each, width: 100%, height: if each.key in ("depth", "plan") { 105mm } else { 76mm })))
}
#for sentence in data.lacking { par(typed(sentence)) }

// A cell is its text, after "_" if it is in italics and "." if not.
#let cell(it, is-number) = {
  let body = if is-number { it.slice(1) } else { typed(it.slice(1)) }
  if it.first() == "_" { emph(body) } else { body }
}

#for each in data.tables {
  heading(each.title)
  set text(size: 7pt)
  block(sticky: true, below: 5pt, for note in each.notes { small[#note ] })
  table(
    columns: each.widths.map(width => width * 1fr),
    align: each.columns.map(((_, is-number, _)) => if is-number { right + bottom } else { left + bottom }),
    inset: (x, _) => (left: if x == 0 or each.columns.at(x).at(1) { 1pt } else { 6pt }, right: 2pt, y: 2.4pt),
    table.header(..each.columns.map(((label, _, _)) => text(size: 6.3pt, fill: muted, caption-of(label)))),
    ..each.rows.map(row => row.zip(each.columns).map(((it, column)) => cell(it, column.at(1)))).flatten(),
  )
}
