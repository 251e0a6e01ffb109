"""This package works out what a certificate or a job report states.

`topics` chooses the figures, and `statements` lists everything that a certificate says under
`statement_keys`. `issued_statements` reads those of a stored certificate, `comparing` finds the
differences, and `outdated` decides which certificates must then be issued again.

`review` puts it together for one approval: it applies the choices about `retests`, and has `issues`
plan the certificates. `delivered` gives a job report the results as its certificates state them.
"""
