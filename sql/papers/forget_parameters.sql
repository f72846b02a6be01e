DROP TABLE IF EXISTS em_parameters
