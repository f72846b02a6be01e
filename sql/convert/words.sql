SELECT word, list_sum([*COLUMNS('_count$')])::DOUBLE AS count FROM vocabulary ORDER BY id
