"""Pairing two regions' terms by their contexts."""
