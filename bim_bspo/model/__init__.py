"""A building as its model describes it, before any decision about it is made.

building   the plain data that a reader fills: storeys, spaces, walls, slabs, obstacles, devices
checks     what is wrong with a model, as data
substance  the class and width of each of an element's layers; `material_names` reads their names
witnesses  what a wall or floor is made of, by all that the model says of it; `leaves` does doors and windows
type_names the names by which users, and their settings, know a type
coats      insulation that is modelled on its own, against a wall or a slab
geometry   plane geometry, and an index of shapes by place and height
surfaces   which of several overlapping surfaces is the lowest
frame      the same building measured from its own corner, so that unit and origin cannot change a plan
ids        GlobalIds that stay the same from one plan to the next
"""
