"""Puts off typesetting a certificate until a test reads it, since most tests never do.

A stand-in is stored in place of the PDF, and `typeset_now` turns it into the real one. A test that
gives the stored bytes to anything but `pdf_text` needs the `real_pdfs` mark.
"""

from labtests.reports.pdf import rendering

_STAND_IN = b"%PDF- deferred; mark the test with real_pdfs\n"
_compile = rendering._compile


def compile_later(template, data, archival):
    if template == "certificate.typ":
        return _STAND_IN + data.encode()
    return _compile(template, data, archival)


def typeset_now(content):
    content = bytes(content)
    if content.startswith(_STAND_IN):
        return _compile("certificate.typ", content.removeprefix(_STAND_IN).decode(), True)
    return content
