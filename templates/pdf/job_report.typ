// Sets a job report's own pages. The certificates are bound in behind them afterwards.

#import "tables.typ": *

#let bound = data.certificates.map(each => each.pages).sum(default: 0)
#show: document-page.with(
  title: data.kind + " report",
  identity: data.identity,
  subject: data.project.first().last(),
  stamp: if data.is_draft { "DRAFT" },
  bound: bound,
)

#[
  #v(34mm)
  #text(size: 11pt, fill: muted)[Laboratory testing of soil]
  #v(-2pt)
  #par(leading: 0.45em, text(size: 24pt, weight: 600, fill: accent, typed(data.name)))
  #v(2pt)
  #text(size: 13pt)[#data.kind report #strong(typed(data.identity))]
  #v(12mm)
  #set text(size: 10pt)
  #facts(data.project + data.facts + (("Issued", data.date),), label-width: 30mm, gap: 7pt)
  #v(12mm)
  #block(width: 70mm, signature(if data.is_draft { "To be issued by" } else { "Issued by" }))
  #v(1fr)
  #set text(size: 7.5pt, fill: muted)
  #if data.statement != "" { par(text(fill: ink, typed(data.statement))) }
  #if data.is_draft [This draft has not been issued.]
  #if not data.is_final [This is an interim report: more results may follow in a later issue.]
  The tables summarise the test certificates at the end of this report. Each certificate gives its results with their methods, any stated uncertainties and any remarks.
  The results relate only to the items tested. Reproduce this report only in full.
]
#pagebreak()

#heading(outlined: false)[Contents]
#[
  #set text(size: 8.5pt)
  #set outline.entry(fill: repeat(gap: 0.3em, text(fill: muted)[.]))
  #show outline.entry: set block(above: 6pt)
  #outline(title: none, depth: 1)
  #if bound > 0 {
    block(above: 6pt, context [Certificates, as issued #box(width: 1fr, repeat(gap: 0.3em, text(fill: muted)[.])) #(counter(page).final().first() + 1)])
  }
]
#v(4pt)

#if data.comment != "" [
  = Comment
  #text(size: 8.5pt, typed(data.comment))
]
#if data.changes != none { long-table(data.changes) } else if data.is_revision [
  = Changes from the last issue
  No certificate has been added, amended or withdrawn.
]
#if data.methods != none {
  long-table(data.methods)
  if data.deviations != none { long-table(data.deviations) } else { par[No deviations from these methods were recorded#if data.with_remarks != () [, except as stated in the certificates' remarks].] }
  if data.with_remarks != () { par[These certificates have remarks that must be read with their results: #data.with_remarks.join(", ").] }
}
#for each in data.outstanding { long-table(each) }

#if data.tables != () {
  set page(flipped: true)
  for each in data.tables { long-table(each) }
}

#if data.charts != () {
  heading[Charts]
  for each in data.charts { titled(each, if each.is_wide { 84mm } else { 112mm }) }
}

#if bound > 0 {
  pagebreak(weak: true)
  heading[Index of certificates]
  set text(size: 7pt)
  context {
    let first = counter(page).final().first() + 1
    let rows = ()
    for each in data.certificates {
      rows.push((each.number, typed(each.sample), each.tests, str(first)))
      first += each.pages
    }
    table(
      columns: (24mm, 62mm, 1fr, 10mm),
      align: (left, left, left, right),
      table.header(..("Certificate", "Sample", "Tests", "Page").map(small)),
      ..rows.flatten(),
    )
  }
}
