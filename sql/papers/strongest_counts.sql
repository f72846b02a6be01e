-- The counts of each word's strongest partners, by the geometric mean of the two conditionals.
WITH first_totals AS (SELECT first, sum(count) AS first_total FROM counts GROUP BY ALL),
second_totals AS (SELECT second, sum(count) AS second_total FROM counts GROUP BY ALL),
strengths AS NOT MATERIALIZED (
    SELECT first, second, count, count / sqrt(first_total) / sqrt(second_total) AS strength
    FROM counts JOIN first_totals USING (first) JOIN second_totals USING (second)
),
first_cuts AS (SELECT first, max(strength, $partners)[-1] AS first_cut FROM strengths GROUP BY ALL),
second_cuts AS (SELECT second, max(strength, $partners)[-1] AS second_cut FROM strengths GROUP BY ALL)
SELECT first, second, count
FROM strengths JOIN first_cuts USING (first) JOIN second_cuts USING (second)
WHERE strength >= least(first_cut, second_cut)
ORDER BY first, second
