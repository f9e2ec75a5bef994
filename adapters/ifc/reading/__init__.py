"""IFC in."""
