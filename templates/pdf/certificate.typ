#import "sample.typ": *

#let report = data.report
#let amendment = data.at("amendment", default: none)
#show: document-page.with(
  title: if amendment == none { "Test certificate" } else { "Amended test certificate" },
  identity: data.number + if data.issue > 1 { ", issue " + str(data.issue) },
  subject: "Sample " + report.lab_number + " · " + report.title,
)

#let sampling = if data.sampling != "" { data.sampling } else { "Not stated" }
// The sample's dates stand with the project's facts, which keeps the two columns about even.
#let dates = report.facts.slice(report.facts.len() - report.date_count)
#let others = report.facts.slice(0, report.facts.len() - report.date_count)
#grid(
  columns: (1fr, 1fr, 38mm),
  column-gutter: 5mm,
  facts(data.project + (("Sampling", sampling), ("Lab number", report.lab_number)) + dates, label-width: 18mm),
  facts(others, label-width: auto),
  signature("Approved by"),
)

#if amendment != none {
  block(width: 100%, inset: 5pt, fill: rgb("#fdf1dc"))[
    *This issue replaces certificate #amendment.replaces.* Reason: #typed(amendment.reason).
    The changes are listed after the results.
  ]
}

#results(data.blocks)

#block(width: 100%, above: 5pt, stroke: (top: rule), inset: (top: 5pt))[
  #set par(spacing: 4.5pt)
  #if data.remarks != () [
    = Remarks
    #for remark in data.remarks { par(typed(remark)) }
  ]
  #set text(size: 7pt)
  #set par(leading: 3.5pt)
  #if not data.prints_readings { equipment-of(report.tests) }
  #if data.also_uses != () [The results also use #if data.also_uses.len() == 1 [another approved test] else [other approved tests]: #data.also_uses.join(", ", last: " and ").]
  #data.basis.join(" ")
  #data.closing

  #if data.statement != "" { text(fill: ink, typed(data.statement)) }
]

#if amendment != none [
  = Changes from certificate #amendment.replaces
  #if amendment.changes == () [No result, remark or detail has changed.] else {
    let shown(value) = if value == "" { text(fill: muted)[none] } else { typed(value) }
    set text(size: 7pt)
    table(
      columns: (1.4fr, 1fr, 1fr),
      table.header(small[Item], small[Was], small[Now]),
      ..amendment.changes.map(((what, old, new)) => (typed(what), shown(old), strong(shown(new)))).flatten(),
    )
  }
]

#if data.prints_readings { appendix(report.tests) }

#place(center, dy: 7pt, small[End of certificate #data.number])
