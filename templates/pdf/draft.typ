#import "sample.typ": *

#let report = data.report
#show: document-page.with(title: "Sample report", identity: report.lab_number, stamp: "DRAFT")

#grid(columns: (1fr, 1fr), column-gutter: 8mm, facts(data.project), facts(report.facts))
#typed(report.reported_by)
#results(report)

#if report.findings != () or report.missing != () [
  = Findings
  #facts(
    report.findings.map(finding => (upper(finding.level.first()) + finding.level.slice(1), finding.text))
      + report.missing.map(advice => ("To do", advice.text)),
    label-width: 14mm,
  )
]

#small[#basis(report) #report.standing_note This draft is not a test certificate, and its results may change.]
