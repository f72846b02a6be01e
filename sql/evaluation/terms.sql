-- For each term of the gold pairs, on either side: how the results treat it. Gold words are folded.
WITH gold AS (
    SELECT unnest($firsts::VARCHAR[]) AS first, unnest($seconds::VARCHAR[]) AS second
),
answers AS (
    SELECT side, source, s.id AS term, t.id AS partner
    FROM (
        SELECT $sides[1] AS side, first AS source, second AS target FROM gold
        UNION
        SELECT $sides[2], second, first FROM gold
    )
    LEFT JOIN vocabulary AS s ON s.word = source
    LEFT JOIN vocabulary AS t ON t.word = target
),
ids AS (FROM pairs AS p (rank, first_id, second_id)),
chosen AS (
    SELECT $sides[1] AS side, first_id AS term, second_id AS partner FROM ids
    UNION
    SELECT $sides[2], second_id, first_id FROM ids
)
SELECT
    side,
    bool_or(EXISTS (FROM terms AS t WHERE t.side = a.side AND t.id = a.term)) AS covered,
    min(rank) AS rank,
    bool_or(EXISTS (FROM chosen AS c WHERE c.side = a.side AND c.term = a.term)) AS paired,
    bool_or(EXISTS (
        FROM chosen AS c WHERE c.side = a.side AND c.term = a.term AND c.partner = a.partner
    )) AS correct
FROM answers AS a
LEFT JOIN candidates USING (side, term, partner)
GROUP BY side, source
ORDER BY side, source
