"""This package works out what a certificate or a job report states.

`topics` chooses the figures, and `statements` lists everything that a certificate says under
`statement_keys`. `issued_statements` reads those of a stored certificate, `comparing` finds the
differences, and `outdated` decides which certificates must then be issued again.
"""
