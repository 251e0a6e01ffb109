// Sets a borehole's or a project's report.

#import "tables.typ": *

#show: document-page.with(
  title: data.title,
  identity: data.name,
  stamp: if data.preliminary { "PRELIMINARY" },
  flipped: true,
)

#grid(columns: (1fr, 1fr), column-gutter: 8mm, facts(data.project), facts(data.facts, label-width: 24mm))
#if data.preliminary [*Preliminary:* this report includes results that are not approved, or whose certificates are to be reissued.]

#let (logs, others) = (true, false).map(is-log => data.charts.filter(each => (each.key == "log") == is-log))
#for each in logs {
  titled(each, 126mm)
  pagebreak(weak: true)
}
#let is-of-a-hole = others.all(each => each.key == "stress")
#if not is-of-a-hole { chart-rows(others, first: auto) }

#for each in data.tables {
  if each.key == "statistics" and each.rows.len() > 20 { pagebreak(weak: true) }
  long-table(each)
}
#if is-of-a-hole { chart-rows(others) }
#if others != () { for sentence in data.lacking { par(small(typed(sentence))) } }
