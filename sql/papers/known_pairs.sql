SELECT first, second, 1.0::DOUBLE AS probability FROM known
