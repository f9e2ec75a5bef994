"""IFC out."""
