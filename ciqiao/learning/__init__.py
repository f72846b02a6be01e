"""What the training loops share: a classifier, and the record of their iterations."""
