"""The finished plan."""
