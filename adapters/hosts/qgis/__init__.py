"""The QGIS plugin. It runs in QGIS's own Python, from 3.9 on, and calls the `bim-bspo` command.

plugin      what QGIS loads: the Processing provider, and the toolbar
algorithms  the two tools
rooms       a polygon layer as the GeoJSON that the command reads
command     running the command, and stopping it
layers      the command's GeoJSON as four layers
styles      how each of those is drawn
display     putting them on the map, in order
levels      which level is shown, and the toolbar that chooses it
"""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
