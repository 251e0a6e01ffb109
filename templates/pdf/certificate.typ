#import "sample.typ": *

#let report = data.report
#let amendment = data.at("amendment", default: none)
#show: document-page.with(
  title: if amendment == none { "Test certificate" } else { "Amended test certificate" },
  identity: data.number + if data.issue > 1 { ", issue " + str(data.issue) },
)

#let sampling = if data.sampling != "" { data.sampling } else { "Not stated; tested as received" }
#grid(
  columns: (1fr, 1fr),
  column-gutter: 8mm,
  facts(data.project + (("Sampling", sampling), ("Lab number", report.lab_number))),
  facts(report.facts),
)

#if amendment != none {
  block(width: 100%, inset: 5pt, fill: rgb("#fdf1dc"))[
    *This issue replaces certificate #amendment.replaces.* Reason: #typed(amendment.reason).
    The changes are listed at the end.
  ]
}

#results(report, with-sizes: false)

#if data.also_uses != () [The results also draw on the approved #data.also_uses.join(", ", last: " and ").]

#if data.remarks != () [
  = Remarks
  #for remark in data.remarks { par(spacing: 5pt, typed(remark)) }
]

#if amendment != none [
  = Changes from certificate #amendment.replaces
  #if amendment.changes == () [No result or detail has changed.] else {
    let shown(value) = if value == "" { text(fill: muted)[none] } else { typed(value) }
    table(
      columns: (1.4fr, 1fr, 1fr),
      table.header(small[Item], small[Was], small[Now]),
      ..amendment.changes.map(((what, old, new)) => (typed(what), shown(old), strong(shown(new)))).flatten(),
    )
  }
]

#v(1fr)
#block(breakable: false)[
  #line(length: 100%, stroke: rule)
  #grid(
    columns: (1fr, 44mm, auto),
    column-gutter: 5mm,
    small[
      #basis(report)
      The calculations follow the methods named#if report.tests.all(test => test.deviations == "") [, and no deviations were recorded#if data.remarks != () [ beyond the remarks]].
      Tested at the laboratory named above. The sample's identity and depth are as the client gave them.
      No result is from an external provider. The results relate only to the items tested, as received. Reproduce this certificate only in full.
    ],
    [
      #small[Approved by] \
      #strong(typed(data.approved_by)) \
      #data.date
      #if data.link != "" [\ #small(link(data.link)[Scan the code to check that this certificate is current.])]
    ],
    if data.code != "" { chart(data.code, width: 17mm) },
  )
  #align(center, small[End of certificate #data.number])
]
