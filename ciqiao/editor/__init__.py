"""The language server and the proofreading page."""
