"""Reaching, starting and serving Prefect. `launch` loads without it."""
