"""From IFC models to a `Building`. `reader.read_ifc` gathers what these find:

spaces        storeys and spaces
fabric        slabs, ceilings, columns, stairs and fixtures; `walls` adds walls, doors and windows
devices       stations that the model holds already
georeference  its place on earth
"""
