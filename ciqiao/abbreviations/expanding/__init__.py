"""Restoring the abbreviations of a text."""
