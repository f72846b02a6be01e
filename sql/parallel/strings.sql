SELECT first, second FROM translations ORDER BY string;
