-- The folded dictionary of the newest job that learned one, with which `segment` cuts.
CREATE TABLE lexicon (word VARCHAR NOT NULL, count DOUBLE NOT NULL);

-- The accepted rows of words.tsv. `side` is 'text' for a job on one corpus.
CREATE TABLE new_words (
    rank INTEGER NOT NULL,
    side VARCHAR NOT NULL,
    word VARCHAR NOT NULL,
    score DOUBLE NOT NULL,
    count BIGINT NOT NULL
);

INSERT INTO format VALUES (2);
