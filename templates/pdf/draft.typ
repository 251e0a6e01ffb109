#import "sample.typ": *

#let report = data.report
#show: document-page.with(title: "Sample report", identity: report.lab_number, subject: report.title, stamp: "DRAFT")

#grid(columns: (1fr, 1fr), column-gutter: 8mm, facts(data.project), facts(report.facts))
#typed(data.reported_by)
#results(data.blocks)

#if data.findings != () [
  = Findings
  #facts(data.findings, label-width: 14mm)
]

#small[#data.basis.join(" ") Figures in italics are not final. This draft is not a test certificate, and its results may change.]

#appendix(report.tests)
