"""Maps. `rooms` reads an indoor map as a model, `locator` puts a model on the earth, and `export` writes GeoJSON.

sources     which paths are maps, and the GeoJSON in a file, a folder or a zip
features    one feature's outline, levels and heights, and what can be wrong with it
uses        the categories that matter to a plan: stairs, lifts, toilets, voids
tagged      rooms from plain GeoJSON and from OpenStreetMap's indoor tags
imdf        rooms from Apple's Indoor Mapping Data Format
projection  from degrees to metres, without the rooms that lie far from the rest
storeys     the rooms as storeys and spaces
"""
