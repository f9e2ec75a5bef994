"""Recipes that IfcPatch loads by file name."""

from pathlib import Path


def register_ifcpatch_recipe() -> None:
    """Make `PlaceBaseStations` known to `ifcpatch.execute`, beside IfcPatch's own recipes."""
    import ifcpatch.recipes

    folder = str(Path(__file__).parent)
    if folder not in ifcpatch.recipes.__path__:
        ifcpatch.recipes.__path__.append(folder)
