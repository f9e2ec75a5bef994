"""Files as bytes, whatever their format: `reading` decodes users' text, and `writing` replaces files atomically.

`links` finds the linked models that the settings name.
"""
