"""From IFC models to a `Building`. `reader.read_ifc` gathers what these find:

spaces        storeys and spaces
bodies        the meshes of walls, slabs and ceilings, whether whole, in parts or under another class
roles         which of those an element is, by its class, its names and its `shapes`
fabric        those as plane faces; `walls` and `panels` make the upright ones, with their doors and windows
obstacles     columns, stairs, beams, ducts, fixtures and sensors
devices       stations that the model holds already
native        the user's own devices that stand for stations
origin        whether it was made from a map, and where Revit will put a link to it
grids         the axes that a drawing is dimensioned from
georeference  its place on earth
faults        checks on what could not be read
"""
