SELECT sum(COLUMNS('_count$'))::DOUBLE FROM vocabulary
