"""File formats, one module each.

A format's `scan` finds the pieces of text in a file, and the file's own language tags. A corpus is
read from those pieces (`passages`), and `check` and `convert` work on them (`documents`).
"""
