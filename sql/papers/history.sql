-- One pair's probabilities and rank in each iteration's parameters. Nulls: it had no count then.
WITH pair AS (
    SELECT iteration, score AS joint FROM em_parameters WHERE first = $first AND second = $second
)
SELECT
    iteration,
    ln(joint) AS log_joint,
    joint / sum(score) FILTER (first = $first) AS second_given_first,
    joint / sum(score) FILTER (second = $second) AS first_given_second,
    if(joint IS NULL, NULL, 1 + count(*) FILTER (first = $first AND score > joint)) AS rank
FROM em_parameters
LEFT JOIN pair USING (iteration)
GROUP BY iteration, joint
ORDER BY iteration
