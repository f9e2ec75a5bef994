"""The same building exported otherwise: moved far away and turned, or with its bodies as fine triangle meshes."""

import math

import ifcopenshell.geom
import numpy as np

from bim_bspo import Settings
from bim_bspo.adapters.ifc.model import Model, parse_model
from bim_bspo.adapters.ifc.step.splice import splice
from bim_bspo.adapters.ifc.writing.block import Block, Ref
from bim_bspo.support.arrays import Floats

REMESHED = ("IfcSpace", "IfcWall", "IfcSlab", "IfcRoof", "IfcCovering")


def moved_and_turned(text: bytes, seed: int) -> bytes:
    """Every placement that had no parent gets one, at an odd angle and some thousand kilometres away."""
    model, block = _opened(text)
    random = np.random.default_rng(seed)
    angle_rad = random.uniform(0, 2 * math.pi)
    origin = random.uniform((1e5, 1e6, 0), (9e5, 6e6, 900)) / model.metres_per_unit
    axes = block.add(
        "IfcAxis2Placement3D",
        Location=block.add("IfcCartesianPoint", Coordinates=origin.tolist()),
        Axis=block.add("IfcDirection", DirectionRatios=(0.0, 0.0, 1.0)),
        RefDirection=block.add("IfcDirection", DirectionRatios=(math.cos(angle_rad), math.sin(angle_rad), 0.0)),
    )
    parent = block.add("IfcLocalPlacement", RelativePlacement=axes)
    roots = [each for each in model.all_of("IfcLocalPlacement") if each.PlacementRelTo is None]
    for root in roots:
        block.add(
            "IfcLocalPlacement", root.id(), PlacementRelTo=parent, RelativePlacement=Ref(root.RelativePlacement.id())
        )
    return splice(model.step, block.lines, [root.id() for root in roots])


def finely_meshed(text: bytes, seed: int, most_triangles: int = 100_000) -> bytes:
    """IfcOpenShell's mesh of each body, subdivided. In every other one, about half of the triangles are turned over."""
    model, block = _opened(text)
    random = np.random.default_rng(seed)
    shapes = {
        shape.id(): shape
        for element in model.all_of(*REMESHED)
        for shape in (element.Representation.Representations if element.Representation else ())
        if shape.RepresentationIdentifier == "Body"
    }
    meshes = {number: mesh for number, shape in shapes.items() if len(mesh := _mesh(shape) / model.metres_per_unit)}
    for place, (number, triangles) in enumerate(meshes.items()):
        while len(triangles) * 4 <= min(max(most_triangles / len(meshes), 48), 20_000):
            triangles = _quartered(triangles)
        is_turned = random.random(len(triangles)) < 0.5 * (place % 2)
        triangles[is_turned] = triangles[is_turned, ::-1]
        block.add(
            "IfcShapeRepresentation",
            number,
            ContextOfItems=Ref(shapes[number].ContextOfItems.id()),
            RepresentationIdentifier="Body",
            RepresentationType="SurfaceModel" if model.file.schema == "IFC2X3" else "Tessellation",
            Items=[mesh_item(block, model.file.schema, random.permutation(triangles))],
        )
    return splice(model.step, block.lines, list(meshes))


def mesh_item(block: Block, schema: str, triangles: Floats) -> Ref:
    points, index = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    corners = index.reshape(-1, 3)
    if schema != "IFC2X3":
        listed = block.add("IfcCartesianPointList3D", CoordList=points.tolist())
        return block.add("IfcTriangulatedFaceSet", Coordinates=listed, CoordIndex=(corners + 1).tolist())
    refs = [block.add("IfcCartesianPoint", Coordinates=point) for point in points.tolist()]
    loops = (block.add("IfcPolyLoop", Polygon=[refs[each] for each in corner]) for corner in corners.tolist())
    faces = [
        block.add("IfcFace", Bounds=[block.add("IfcFaceOuterBound", Bound=loop, Orientation=True)]) for loop in loops
    ]
    return block.add("IfcShellBasedSurfaceModel", SbsmBoundary=[block.add("IfcOpenShell", CfsFaces=faces)])


def _opened(text: bytes) -> tuple[Model, Block]:
    model = parse_model(text, "model.ifc", Settings())
    return model, Block(model.file.schema_identifier, int(model.step.ids.max()) + 1, model.dangling_ids)


def _mesh(representation: ifcopenshell.entity_instance) -> Floats:
    """In metres, in its element's own frame."""
    try:
        shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), representation)
    except RuntimeError:
        return np.zeros((0, 3, 3))
    return np.reshape(shape.verts, (-1, 3))[np.reshape(shape.faces, (-1, 3)).astype(int)]


def _quartered(triangles: Floats) -> Floats:
    a, b, c = triangles.transpose(1, 0, 2)
    ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
    return np.concatenate([np.stack(each, axis=1) for each in ((a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca))])
