// Prints sample labels on common label paper: 3 × 7 labels of 63.5 × 38.1 mm on A4, or 3 × 10 of
// 2⅝ × 1 in on Letter.

#import "common.typ": chart, data, fonts, typed

#let stock = if data.paper == "a4" {
  (width: 63.5mm, height: 38.1mm, gap: 2.5mm, left: 7.25mm, top: 15.1mm, code: 19mm)
} else {
  (width: 2.625in, height: 1in, gap: 0.125in, left: 0.1875in, top: 0.5in, code: 17mm)
}
#set document(title: "Sample labels")
#set page(paper: data.paper, margin: (left: stock.left, right: 0mm, top: stock.top, bottom: 5mm))
#set text(font: fonts, size: 8pt)
#set par(leading: 0.4em)

#grid(
  columns: (stock.width,) * 3,
  rows: stock.height,
  column-gutter: stock.gap,
  ..([],) * data.skipped,
  ..data.labels.map(label => block(width: 100%, height: stock.height, inset: 3mm, clip: true, breakable: false, grid(
    columns: (stock.code, 1fr),
    rows: 1fr,
    column-gutter: 3.5mm,
    align: horizon,
    chart(label.code),
    [
      #text(size: 14pt, weight: 600, label.number) \
      #typed(label.lines.join("\n")) \
      #text(size: 6.5pt, label.tests)
    ],
  ))),
)
