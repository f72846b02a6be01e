SELECT table_name AS name FROM duckdb_tables();
