-- The columns that can hold text, at any depth.
SELECT column_name
FROM (DESCRIBE FROM read_parquet($file, hive_partitioning = false))
WHERE regexp_matches(column_type, 'VARCHAR|BLOB|JSON|ENUM');
