"""A building as its model describes it, before any decision about it is made.

building   the plain data that a reader fills: storeys, spaces, walls, slabs, obstacles, devices
checks     what is wrong with a model, as data
substance  what the names of its materials say that an element is made of
geometry   plane geometry, and an index of shapes by place and height
surfaces   which of several overlapping surfaces is the lowest
frame      the same building measured from its own corner, so that unit and origin cannot change a plan
ids        GlobalIds that stay the same from one plan to the next
"""
