"""IFC files as text (ISO 10303-21): decoded, checked and edited without respelling a byte."""
