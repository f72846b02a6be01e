SELECT DISTINCT word FROM neighbours WHERE side = 'first' AND word IS NOT NULL ORDER BY word
