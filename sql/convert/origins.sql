SELECT result, checkpoint FROM origins ORDER BY ALL
