"""The language server: findings as one types, their reasons, and quick fixes."""
