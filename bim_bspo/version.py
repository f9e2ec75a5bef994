"""Version numbers, in a module that imports nothing."""

VERSION = "3.0.0"

FORMAT_VERSION = 1
"""Of everything that users store: result JSON, property sets, settings and scenarios."""

ROUTERS_FORMAT_VERSION = 2
"""Of a file that holds routers, which a release that knows only version 1 must refuse. It is the newest."""
