-- What stands for a folded word in the other side's strings, commonest first.
SELECT
    min(CASE WHEN $is_first THEN second[second_start + 1 : second_end]
        ELSE first[first_start + 1 : first_end] END) AS spelling,
    count(DISTINCT (first, second)) AS count
FROM links JOIN translations USING (string)
WHERE CASE WHEN $is_first THEN first_word ELSE second_word END = $word
GROUP BY first_word, second_word
ORDER BY count DESC, spelling
LIMIT $most;
