// Sets the charts and tables of many samples.

#import "common.typ": *

#let cell(it, is-number) = {
  let (value, signs, is-open) = if type(it) == str { (it, "", false) } else { it }
  let body = if is-number or value == "" { value } else { typed(value) }
  if is-open { emph(body) } else { body }
  // Signs hang outside the column, so that the figures stay in line.
  if signs != "" { box(width: 0pt, align(left, box(width: 2em, text(fill: muted, raised(signs))))) }
}

#let heading-of(column) = {
  let label = column.label
  set text(size: 0.89em, fill: muted)
  set par(leading: 0.35em)
  label.title
  if label.title != "" and (label.letter != "" or label.unit != "") { linebreak() }
  if label.letter != "" [#symbol-of(label) ]
  if label.unit != "" [(#label.unit)]
  column.signs
}

#let letter = 1.42mm // the width of an average letter

// Long texts wrap before any figure is squeezed, and a narrow table does not sprawl.
#let widths-in(columns, room) = {
  let wanted = columns.map(column => column.width * letter)
  let spare = wanted.map(width => calc.max(0mm, width - 26mm))
  let excess = calc.min(wanted.sum() - room, spare.sum())
  if excess > 0mm { wanted = wanted.zip(spare).map(((width, some)) => width - excess * (some / spare.sum())) }
  wanted.map(width => width * calc.min(1.5, room / wanted.sum()))
}

#let table-in(it, room) = table(
  columns: widths-in(it.columns, room),
  align: (x, y) => (if it.columns.at(x).is_number { right } else { left }) + if y == 0 { bottom } else { top },
  inset: (x, _) => (left: if x == 0 or it.columns.at(x).is_number { 1pt } else { 7pt }, right: 3pt, y: 2.6pt),
  stroke: (_, y) => (bottom: if y == 0 { 0.6pt + muted } else { rule }),
  table.header(..it.columns.map(heading-of)),
  ..it.rows.map(row => row.zip(it.columns).map(((each, column)) => cell(each, column.is_number))).flatten(),
)

// Sets a table under its title and notes. A long, narrow table is set in two columns.
#let long-table(it) = block(breakable: it.rows.len() > 20, width: 100%, above: 13pt, context {
  heading(it.title)
  set text(size: 7pt)
  if it.notes != () { block(sticky: true, below: 5pt, small(typed(it.notes.join(" ")))) }
  let room = (if page.flipped { page.height } else { page.width }) - 30mm
  let needed = it.columns.map(column => column.width).sum() * letter
  // If the figures still have no room, the type is made smaller, so that columns never run together.
  let least = it.columns.map(column => calc.min(column.width * letter, 26mm)).sum()
  set text(size: 7pt * calc.min(1, 1.06 * room / least))
  if needed < 0.53 * room and it.rows.len() > 45 { columns(2, gutter: 8mm, table-in(it, room / 2 - 4mm)) } else { table-in(it, room) }
})

#let titled(it, height) = block(breakable: false, width: 100%, {
  heading(level: 2, outlined: false, typed(it.title))
  image(bytes(it.svg), format: "svg", fit: "contain", width: 100%, height: height)
  if it.note != "" { small(typed(it.note)) }
})

// Sets charts two abreast, and then the wide ones singly. The first pair may have a page to itself.
#let chart-rows(charts, first: 80mm) = {
  for (index, pair) in charts.filter(each => not each.is_wide).chunks(2).enumerate() {
    grid(columns: (1fr, 1fr), column-gutter: 8mm, ..pair.map(each => titled(each, if index == 0 { first } else { 80mm })))
  }
  for each in charts.filter(each => each.is_wide) { titled(each, 80mm) }
}
