"""Version numbers, in a module that imports nothing."""

VERSION = "2.0.0"

FORMAT_VERSION = 1
"""Of everything that users store: result JSON, property sets, settings and scenarios."""
