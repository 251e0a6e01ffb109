"""Reads AGS 3 and AGS4 files, and writes AGS4.

Reading starts in `importing`, and writing in `exporting`. An AGS file is a list of *groups*, each a
table with a four-letter name such as SAMP, whose columns are called *headings*.
"""
