"""Version numbers, in a module that imports nothing."""

VERSION = "3.0.0.dev0"

FORMAT_VERSION = 1
"""Of everything that users store: result JSON, property sets, settings and scenarios."""
