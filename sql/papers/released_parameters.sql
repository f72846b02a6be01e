-- Release 0.1 kept the parameters in its checkpoints alone.
CREATE OR REPLACE TEMP TABLE em_parameters AS
SELECT iteration, first, second, score
FROM read_parquet($files) AS released (first, second, count, score, iteration)
