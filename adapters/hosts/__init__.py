"""Plugins for other programs. They run in the host's own Python, import nothing of ours, and call the command.

`install` copies one into its host. `revit/` is the pyRevit extension, and `qgis/` the Processing provider.
"""
