"""From IFC models to a `Building`. `reader.read_ifc` gathers what these find:

spaces        storeys and spaces
bodies        the meshes of walls, slabs and ceilings, whether whole, in parts or under another class
roles         which of those an element is, by its class, its names and its `shapes`
fabric        those as plane faces; `walls` and `panels` make the upright ones, with their doors and windows
obstacles     columns, stairs, beams, ducts, fixtures and sensors
devices       stations that the model holds already
memory        the settings and station numbers that an earlier plan stored
selected      the model's own access points and routers, as the settings select them
native        the user's own devices that stand for stations
origin        whether it was made from a map, and where Revit will put a link to it
map_source    the ids and levels of the map that it was made from
grids         the axes that a drawing is dimensioned from
georeference  its place on earth
faults        checks on what could not be read
"""
