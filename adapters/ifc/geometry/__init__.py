"""From an element's representation to plane shapes in world metres.

meshes         each element as triangles: by the short cut in `direct`, or else by IfcOpenShell
placements     the matrices that put an element in the world
triangulation  plane faces as triangles; `clipping` trims them by half-spaces
faces          triangles back into the plane faces that the core works with
"""
