"""How much the readers accept. Each limit lies far above what real input needs."""

# Text that must be held at once: a list, a catalogue, a JSON document, one record of a dump.
LARGEST_RECORD = 256 << 20
# Text shrinks to a tenth at best. A packed file may swell beyond this ratio only while it is small.
LARGEST_RATIO = 200
ALWAYS_UNPACKED = 256 << 20
LARGEST_SETTINGS_FILE = 1 << 20
DEEPEST_NESTING = 100
MOST_COLUMNS = 100_000
# Empty cells count, up to the last filled one of their row.
MOST_WORKBOOK_CELLS = 20_000_000
MOST_TERMS = 1_000_000
MOST_DICTIONARY_ENTRIES = 5_000_000
LONGEST_TERM = 200
# Longer lines of a corpus are split, never refused.
LONGEST_LINE = 2000
