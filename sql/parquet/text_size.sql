-- Each column's bytes. A value that is stored once may be repeated in any number of rows.
SELECT coalesce(sum(strlen(COLUMNS(lambda name: list_contains($columns, name))::VARCHAR)), 0)
FROM read_parquet($file, hive_partitioning = false);
