SELECT COLUMNS(lambda name: list_contains($columns, name))
FROM read_parquet($file, hive_partitioning = false);
