SELECT string, first_start, first_end, second_start, second_end
FROM links
ORDER BY string, first_start;
