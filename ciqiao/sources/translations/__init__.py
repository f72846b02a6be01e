"""Noticing that two sides translate each other, and pairing their strings."""
