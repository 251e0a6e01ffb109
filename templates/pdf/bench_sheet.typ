// Prints a worksheet to fill in by hand.

#import "common.typ": *

#show: document-page.with(title: data.title, identity: data.name, flipped: data.flipped)

#grid(
  columns: (1fr,) * data.to_sign.len(),
  column-gutter: 5mm,
  ..data.to_sign.map(((name, value)) => box(width: 100%, stroke: (bottom: 0.5pt), inset: (top: 8pt, bottom: 3pt))[
    #text(fill: muted, name) #typed(value)
  ]),
)

#for (index, each) in data.tables.enumerate() {
  if each.starts_a_page and index > 0 { pagebreak() }
  let count = each.header.len()
  let has-names = each.rows.all(row => row.at(0).len() > 4)
  // A long stack of sieves gets shorter rows, so that it stays on one page.
  let height = if each.stays_whole { calc.min(7.5mm, 205mm / each.rows.len()) } else { 8.5mm }
  let continues = data.tables.at(index + 1, default: (title: "none")).title == ""
  set text(size: if count > 14 or height < 5mm { 6.5pt } else { 7.5pt })
  block(breakable: not each.stays_whole, sticky: continues, above: if each.title == "" { 4pt } else { 12pt })[
    #if each.title != "" { block(sticky: true, below: 5pt, strong(typed(each.title))) }
    #table(
      columns: (if has-names { 38mm } else { 1fr },) + (1fr,) * (count - 1),
      stroke: 0.4pt + muted,
      inset: (x: 2.5pt, y: 1.5pt),
      align: horizon,
      table.header(..each.header.map(label => pad(y: 2pt, typed(label)))),
      ..each.rows.map(row => row.enumerate().map(((at, value)) => table.cell(
        breakable: false,
        if at == count - 1 { block(height: height - 3pt, typed(value)) } else { typed(value) },
      ))).flatten(),
    )
  ]
}
