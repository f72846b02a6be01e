"""Bringing a translation up to date with its source, around people's work.

Each file is read as an `outline` of entries. `planning` pairs the two outlines and judges each
entry by the `record`. Only if something is due is the source converted, and `splicing` then
copies entries from that text into the target. A format needs little but its outline: see
`dialects`.
"""
