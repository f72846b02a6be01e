-- Each token beside each token of its string's translation that is within $reach tokens of the
-- diagonal, with how far from it. Punctuation meets only punctuation.
WITH
one AS (
    SELECT
        token, string, word = $sign AS is_sign,
        count(*) OVER (PARTITION BY string) AS length,
        (row_number() OVER (PARTITION BY string ORDER BY token) - 0.5::DOUBLE) / length AS place
    FROM first_tokens
    WHERE string >= 0
),
other AS (
    SELECT
        token, string, word = $sign AS is_sign,
        count(*) OVER (PARTITION BY string) AS length,
        (row_number() OVER (PARTITION BY string ORDER BY token) - 0.5::DOUBLE) / length AS place
    FROM second_tokens
    WHERE string >= 0
)
SELECT
    one.token AS first,
    other.token AS second,
    abs(one.place - other.place)::FLOAT AS distance
FROM one JOIN other USING (string, is_sign)
WHERE abs(one.place - other.place) * least(one.length, other.length) <= $reach
