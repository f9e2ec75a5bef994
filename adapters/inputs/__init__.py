"""Text files in."""
