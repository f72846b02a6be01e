"""Synonym sets from one body of text: its regions, the pairs within each, and their sets."""
