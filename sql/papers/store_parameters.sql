-- Only a workspace whose pairs come from the 2009 model has this table.
CREATE OR REPLACE TABLE em_parameters AS
SELECT iteration, first, second, score FROM read_parquet($files)
