SELECT coalesce(sum(length(text)), 0)::BIGINT AS characters FROM snippets WHERE side = $side
