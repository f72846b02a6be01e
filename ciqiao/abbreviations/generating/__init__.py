"""Making abbreviations for full forms."""
