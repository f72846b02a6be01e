-- Likewise, two windows' match counts for less the more windows have both of their neighbours.
CREATE OR REPLACE TABLE counted AS
SELECT * REPLACE (weight / sqrt(count(*) OVER (PARTITION BY left_word, right_word)) AS weight)
FROM counted
