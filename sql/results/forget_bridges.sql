DELETE FROM bridges;
