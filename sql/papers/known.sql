CREATE TABLE known AS SELECT first, second FROM known_pairs
