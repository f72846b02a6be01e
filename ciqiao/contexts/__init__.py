"""Terms, their windows and their profiles: what pairs and abbreviations both stand on."""
