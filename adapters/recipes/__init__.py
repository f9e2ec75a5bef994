"""Recipes that IfcPatch loads by file name."""
