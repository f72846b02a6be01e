"""The proofreading page: a document with its changes, and the reader's decisions on them."""
