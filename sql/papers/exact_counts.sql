-- 2007, Eq. 4-5. The sum over all window pairs factors into a join of neighbour counts.
CREATE OR REPLACE TABLE counts AS
WITH characters AS (
    -- A class such as <number> has no characters, and matches only itself.
    SELECT id, unnest(list_distinct(string_split(word, ''))) AS character
    FROM vocabulary
    WHERE id >= $first_word
),
symbols AS (
    -- What has to be equal for a match: a word's id, or a character's negated code point.
    SELECT side, term, is_left, coalesce(-unicode(character), word) AS symbol, sum(weight) AS weight
    FROM neighbours
    LEFT JOIN characters
        ON id = CASE WHEN if(is_left, $left_characters, $right_characters) THEN word END
    GROUP BY ALL
),
costs AS (
    SELECT is_left, symbol, count_if(side = 'first') * count_if(side = 'second') AS cost
    FROM symbols
    GROUP BY ALL
),
affordable AS (
    FROM costs QUALIFY sum(cost) OVER (ORDER BY cost) <= $max_matches
)
SELECT s.term AS first, t.term AS second, sum(s.weight * t.weight) AS count
FROM (FROM symbols SEMI JOIN affordable USING (is_left, symbol) WHERE side = 'first') AS s
JOIN (FROM symbols WHERE side = 'second') AS t USING (is_left, symbol)
GROUP BY ALL
