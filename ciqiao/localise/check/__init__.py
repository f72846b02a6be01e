"""Checking files: findings, their words, the baseline that hides old ones, and reporters."""
