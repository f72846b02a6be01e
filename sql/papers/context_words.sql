SELECT DISTINCT word FROM neighbours WHERE side = 'first' ORDER BY word
