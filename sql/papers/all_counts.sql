SELECT first, second, count FROM counts ORDER BY first, second
