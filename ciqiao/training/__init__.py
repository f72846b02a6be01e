"""Learning a converter's layers, fitting its scorer, and building the built-in model."""
