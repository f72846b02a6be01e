"""Turning one region's text into the other's wording, and checking text for it."""
