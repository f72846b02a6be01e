DELETE FROM translations;
DELETE FROM links;
DELETE FROM aligned_pairs;
