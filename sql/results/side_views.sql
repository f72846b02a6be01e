-- The tables whose columns are named for regions, with `first` and `second` in their place.
CREATE OR REPLACE TEMP VIEW side_vocabulary AS
FROM vocabulary AS named (id, word, first, second, first_count, second_count);

CREATE OR REPLACE TEMP VIEW side_pairs AS
FROM pairs AS named (
    rank, first_id, second_id, first, second, score, confidence, kind, known, first_count, second_count
);

CREATE OR REPLACE TEMP VIEW side_contexts AS
FROM shared_contexts AS named (first_id, second_id, position, word, first_count, second_count);
