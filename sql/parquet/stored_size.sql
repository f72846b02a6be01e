-- What a file's pages say that they unpack to. Every value takes at least a byte.
SELECT coalesce(sum(greatest(total_uncompressed_size, num_values)), 0)
FROM parquet_metadata($file);
