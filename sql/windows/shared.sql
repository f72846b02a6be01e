-- For each chosen pair, the most telling windows that both of its terms fill: those of rare words.
WITH named AS (
    SELECT id, first_count + second_count AS uses FROM vocabulary WHERE regexp_matches(word, '^\pL')
),
filled AS MATERIALIZED (
    SELECT side, term, left_word, right_word, count, ln(before.uses) + ln(after.uses) AS commonness
    FROM windows
    JOIN named AS before ON before.id = left_word
    JOIN named AS after ON after.id = right_word
    WHERE term IN (SELECT first FROM chosen UNION SELECT second FROM chosen)
)
SELECT
    chosen.rank,
    chosen.first,
    chosen.second,
    one.left_word,
    one.right_word,
    row_number() OVER (
        PARTITION BY chosen.rank
        ORDER BY one.commonness - ln(one.count::DOUBLE * other.count), one.left_word, one.right_word
    ) AS place
FROM chosen
JOIN filled AS one ON one.side = 'first' AND one.term = chosen.first
JOIN filled AS other
    ON other.side = 'second'
    AND other.term = chosen.second
    AND other.left_word = one.left_word
    AND other.right_word = one.right_word
QUALIFY place <= $most
