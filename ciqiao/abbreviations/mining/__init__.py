"""Mining abbreviations and their full forms from a corpus."""
