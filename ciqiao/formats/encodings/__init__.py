"""From bytes to text and back: compression and character encodings."""
