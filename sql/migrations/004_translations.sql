-- The strings that translate each other and are fit to teach, as written, numbered from 0.
-- `first` and `second` are the two regions, in the order of the columns of `pairs`.
CREATE TABLE translations (string INTEGER NOT NULL, first VARCHAR NOT NULL, second VARCHAR NOT NULL);

-- The smallest phrases of those strings that translate each other. Offsets count characters from 0.
CREATE TABLE links (
    string INTEGER NOT NULL,
    first_start INTEGER NOT NULL,
    first_end INTEGER NOT NULL,
    second_start INTEGER NOT NULL,
    second_end INTEGER NOT NULL,
    first_word VARCHAR NOT NULL,  -- folded
    second_word VARCHAR NOT NULL
);

-- The pairs whose terms are linked: in how many distinct strings, and in which, shortest first.
CREATE TABLE aligned_pairs (
    first_id INTEGER NOT NULL,
    second_id INTEGER NOT NULL,
    count INTEGER NOT NULL,
    -- In how many each term is linked to anything.
    first_count INTEGER NOT NULL,
    second_count INTEGER NOT NULL,
    examples INTEGER[] NOT NULL
);

INSERT INTO format VALUES (4);
