"""From an element's representation to plane shapes in world metres.

meshes      each element as triangles: by a bounded short cut, or else by IfcOpenShell in `kernel`
direct      that short cut, with `curves`, `arcs`, `triangulation`, `prisms` and `clipping`
placements  where an element stands; `frames` has the matrices
faces       triangles back into the plane faces that the core works with
boxes       the upright boxes that most elements are, which need none of that
shadow      the outline that triangles cover, which is mostly their `rim`
"""
