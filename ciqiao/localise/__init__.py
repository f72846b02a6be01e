"""Converting and checking people's files, and a project's settings."""
