-- The pairs that lean on another pair, or on a word of both sides, by way of an abbreviation.
CREATE TABLE bridges (
    rank INTEGER NOT NULL,  -- of the pair
    via VARCHAR[] NOT NULL,  -- the two terms that it leans on, in the order of the regions
    -- The pair's figures without the bridge. Null if it would not be listed.
    own_score DOUBLE,
    own_confidence DOUBLE
);

INSERT INTO format VALUES (3);
