-- Each aligned pair's counts, and a few of its strings.
SELECT
    first_id, second_id, count, first_count, second_count,
    list([translations.first, translations.second] ORDER BY list_position(examples, string)) AS strings
FROM (SELECT *, unnest(examples) AS string FROM aligned_pairs)
JOIN translations USING (string)
GROUP BY first_id, second_id, count, first_count, second_count;
