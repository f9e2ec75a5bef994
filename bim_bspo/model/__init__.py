"""The building as it was read."""
