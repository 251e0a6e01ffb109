// Defines the page and the pieces that every document shares.

#let data = json(bytes(sys.inputs.data))

#let fonts = ("Noto Sans", "Noto Sans Arabic", "Noto Sans Math")
#let ink = rgb("#1d2a2e")
#let muted = rgb("#55656b")
#let accent = rgb("#0d5f5a")
#let rule = 0.4pt + rgb("#c5cecd")

// Sets text that a user typed. Each line is isolated, so that Arabic cannot reorder its neighbours,
// and a long unbroken run is given places to break.
#let typed(value) = {
  let breakable = value.replace(regex("\S{24,}"), run => run.text.clusters().join("\u{200B}"))
  breakable.split("\n").map(line => "\u{2068}" + line + "\u{2069}").join(linebreak())
}

#let small(body) = text(size: 7pt, fill: muted, body)
#let symbol-of(label) = [#emph(label.letter)#if label.subscript != "" { sub(typographic: false, label.subscript) }]
#let caption-of(label) = {
  label.title
  if label.title != "" and label.letter != "" [ ]
  if label.letter != "" { symbol-of(label) }
  if label.unit != "" { text(fill: muted)[ (#label.unit)] }
}
#let raised(signs) = if signs != none and signs != "" { super(typographic: false, size: 0.7em, signs) }
#let marks(figure) = [#if figure.assumed [\*]#if figure.reported { raised("†") }]
#let chart(svg, width: 100%) = image(bytes(svg), format: "svg", width: width)

#let facts(pairs, label-width: 21mm, gap: 3.8pt) = grid(
  columns: (label-width, 1fr),
  column-gutter: 2mm,
  row-gutter: gap,
  ..pairs.map(((name, value)) => (text(fill: muted, name), typed(value))).flatten(),
)

// Names whoever issues the document, with the QR code of the page that verifies it.
#let signature(role) = {
  set par(spacing: 5pt)
  par[
    #small(role) \
    #strong(typed(data.approved_by))
    #if data.job_title != "" [\ #typed(data.job_title)]
  ]
  let reissuer = data.at("reissued_by", default: "")
  if reissuer != "" { par[#small[Reissued by] #typed(reissuer)] }
  if data.code != "" {
    grid(columns: (14mm, 1fr), column-gutter: 1.5mm, align: horizon, chart(data.code), text(size: 6pt, fill: muted, link(data.link)[Scan to check that this document is current.]))
  }
}

// `bound` is the number of pages that are to follow the document's own.
#let document-page(title: "", identity: "", subject: "", stamp: none, flipped: false, bound: 0, body) = {
  let stamps = (if data.example { "EXAMPLE" }, stamp).filter(each => each != none)
  set document(title: title + " " + identity)
  set text(font: fonts, size: 8pt, fill: ink, lang: "en")
  set par(leading: 0.5em, spacing: 0.8em)
  set table(stroke: (_, _) => (bottom: rule), inset: (x: 2pt, y: 2.6pt))
  show grid: set block(spacing: 9pt)
  show heading: it => block(above: 10pt, below: 5pt, sticky: true, text(size: 9pt, weight: 600, fill: accent, it.body))
  set strong(delta: 200)
  set page(
    paper: data.paper,
    flipped: flipped,
    margin: (x: 15mm, top: 11mm, bottom: 15mm),
    background: if stamps != () {
      rotate(-35deg, text(size: 64pt, weight: 600, fill: luma(243), stamps.join(" ")))
    },
    footer: context small[
      #line(length: 100%, stroke: rule)
      #v(-3pt)
      #title #typed(identity) #if subject != "" [· #typed(subject)] #h(1fr) Page #counter(page).display() of #(counter(page).final().first() + bound)
    ],
  )
  grid(
    columns: (auto, 1fr, auto),
    align: (left + horizon, left + horizon, right + horizon),
    if data.logo != "" { pad(right: 4mm, context {
      let logo = image.with(bytes(data.logo), format: "svg")
      if measure(logo(height: 11mm)).width > 40mm { logo(width: 40mm) } else { logo(height: 11mm) }
    }) },
    pad(right: 8mm)[
      #text(size: 12pt, weight: 600, typed(data.laboratory.name)) \
      #text(fill: muted, typed(data.laboratory.address.replace("\n", ", ")))
    ],
    [
      #text(size: 12pt, weight: 600, fill: accent, title) \
      #strong((..stamps.filter(each => each not in identity), typed(identity)).join(" · ")) · #data.date
    ],
  )
  v(-2pt)
  line(length: 100%, stroke: 0.9pt + accent)
  body
}
