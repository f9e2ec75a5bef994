"""Reading buildings from IFC models, and writing stations into them.

step/      the file as text: checked, decoded and edited without respelling a byte
model      that text beside its parsed entities; `entity` and `catalogue/` look things up in those
geometry/  elements as triangles, and triangles as plane faces
reading/   from those to the core's `Building`
writing/   from the core's `Plan` to new entities in the text
"""
