"""Ten more ways in which exports and modellers go wrong, invented without sight of the product's code."""

import ifcopenshell.geom
import numpy as np
import shapely
from damage_tools import Entity, Victim, body_of, openings_of, storey_of, way
from ifcopenshell.util import element as elements
from ifcopenshell.util import placement, unit

FINNISH = {
    "block": "Harkko",
    "concrete": "Teräsbetoni",
    "beton": "Teräsbetoni",
    "brick": "Poltettu tiili",
    "plaster": "Kipsilevy",
    "gyp": "Kipsilevy",
    "glas": "Lasi",
    "stud": "Teräsranka",
    "steel": "Teräs",
    "metal": "Teräs",
    "wool": "Mineraalivilla",
    "insul": "Lämmöneriste",
    "wood": "Puu",
    "air": "Ilmarako",
}


def _has_body(element: Entity) -> bool:
    return body_of(element) is not None


def _materials(element: Entity, ifc_class: str) -> list[Entity]:
    """The entities of this class within the element's material."""
    material = elements.get_material(element)
    return [each for each in element.file.traverse(material) if each.is_a(ifc_class)] if material else []


def _add_box(model: Victim, ifc_class: str, beside: Entity, corners_m: np.ndarray, **values: str) -> Entity:
    """A new element on the same storey as `beside`."""
    added = model.add(ifc_class, Representation=beside.Representation, **values)
    model.make_box(added, corners_m)
    _put_on(model, added, storey_of(beside))
    return added


def _put_on(model: Victim, element: Entity, storey: Entity) -> None:
    if storey and element.is_a("IfcSpace"):
        model.add("IfcRelAggregates", RelatingObject=storey, RelatedObjects=[element])
    elif storey:
        model.add("IfcRelContainedInSpatialStructure", RelatingStructure=storey, RelatedElements=[element])


@way
def walls_exported_as_parts(model: Victim) -> None:
    """An export of parts leaves each wall an empty shell, with body, material and openings on a child part."""
    for wall in model.pick("IfcWall", where=_has_body):
        part = model.add("IfcBuildingElementPart", Name="Part", ObjectPlacement=wall.ObjectPlacement)
        part.Representation, wall.Representation = wall.Representation, None
        model.add("IfcRelAggregates", RelatingObject=wall, RelatedObjects=[part])
        for link in wall.HasOpenings:
            link.RelatingBuildingElement = part
        if material := elements.get_material(wall, should_skip_usage=True):
            model.detach(wall, "IfcRelAssociatesMaterial")
            model.add("IfcRelAssociatesMaterial", RelatedObjects=[part], RelatingMaterial=material)


@way
def spaces_as_flat_outlines(model: Victim) -> None:
    """Rooms are exported from a plan without their volumes: each keeps a 2D footprint and has no solid."""
    new, scale = model.file.create_entity, unit.calculate_unit_scale(model.file)
    for space in model.pick("IfcSpace", where=_has_body):
        shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), space)
        corners = np.reshape(shape.geometry.verts, (-1, 3))[np.reshape(shape.geometry.faces, (-1, 3))]
        triangles = shapely.polygons(corners[:, :, :2])
        outline = shapely.union_all(triangles[shapely.area(triangles) > 1e-6], grid_size=1e-4)
        curves = []
        for ring in shapely.get_rings(shapely.get_parts(outline)):
            points = [new("IfcCartesianPoint", (x / scale, y / scale)) for x, y in ring.coords[:-1]]
            curves.append(new("IfcPolyline", [*points, points[0]]))
        items = [new("IfcGeometricCurveSet", curves)]
        plan = new("IfcShapeRepresentation", body_of(space).ContextOfItems, "FootPrint", "GeometricCurveSet", items)
        space.Representation = new("IfcProductDefinitionShape", Representations=[plan])


@way
def openings_far_wider_than_doors(model: Victim) -> None:
    """A door family's void is not tied to its size, so it cuts metres of wall away beside and above the leaf."""
    spare_m = model.random.uniform(1.0, 2.5)
    margins = np.array([[-spare_m, -spare_m, 0.0], [spare_m, spare_m, 0.8]])
    for door in model.pick("IfcDoor", where=lambda each: bool(each.FillsVoids)):
        opening = door.FillsVoids[0].RelatingOpeningElement
        for wall in [link.RelatingBuildingElement for link in opening.VoidsElements]:
            if _has_body(wall):
                opening.Representation = wall.Representation  # only so that there is a body to replace
                model.make_box(opening, model.boxes[door.GlobalId] + margins)


@way
def layer_thicknesses_in_wrong_unit(model: Victim) -> None:
    """The exporter writes the layers of wall and floor types in metres for millimetres, or the other way round."""
    factor = 1e-3 if unit.calculate_unit_scale(model.file) < 0.1 else 1e3
    for each in model.pick("IfcWall", "IfcSlab", where=lambda each: bool(_materials(each, "IfcMaterialLayer"))):
        material = elements.copy_deep(model.file, elements.get_material(each), exclude=["IfcMaterial"])
        model.detach(each, "IfcRelAssociatesMaterial")
        model.add("IfcRelAssociatesMaterial", RelatedObjects=[each], RelatingMaterial=material)
        for layer in _materials(each, "IfcMaterialLayer"):
            layer.LayerThickness *= factor


@way
def materials_from_foreign_library(model: Victim) -> None:
    """A partner office models with its own template: the materials are right, but named in Finnish."""
    for each in model.pick("IfcWall", "IfcSlab", where=lambda each: bool(_materials(each, "IfcMaterial"))):
        material = elements.copy_deep(model.file, elements.get_material(each))
        model.detach(each, "IfcRelAssociatesMaterial")
        model.add("IfcRelAssociatesMaterial", RelatedObjects=[each], RelatingMaterial=material)
        for piece in model.file.traverse(material):
            for key in ("Name", "Category", "Description", "LayerSetName"):
                if old := getattr(piece, key, None):
                    setattr(piece, key, next((new for word, new in FINNISH.items() if word in old.lower()), "Muu"))


@way
def room_names_one_row_out(model: Victim) -> None:
    """A room schedule is pasted back from a spreadsheet one row out, so each room gets the next one's name."""
    rooms = sorted(model.file.by_type("IfcSpace"), key=lambda each: (each.Name or "", each.GlobalId))
    names = {room: after.LongName for room, after in zip(rooms, rooms[1:] + rooms[:1], strict=True)}
    for room in model.pick("IfcSpace"):
        room.LongName = names[room]


@way
def linked_walls_turned_to_true_north(model: Victim) -> None:
    """A linked model is exported to true north and its host to project north, so its walls stand at an angle."""
    walls = model.pick("IfcWall", where=lambda each: each.ObjectPlacement is not None)
    if not walls:
        return
    angle = np.radians(model.random.uniform(4, 35)) * model.random.choice((-1, 1))
    pivot = np.mean([model.boxes[each.GlobalId][0][:2] for each in walls], axis=0)
    turn = np.eye(4)
    turn[:2, :2] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    turn[:2, 3] = (pivot - turn[:2, :2] @ pivot) / unit.calculate_unit_scale(model.file)
    openings = [opening for wall in walls for opening in openings_of(wall)]
    fillings = [link.RelatedBuildingElement for opening in openings for link in opening.HasFillings]
    for each in dict.fromkeys([*walls, *openings, *fillings]):
        model.place(each, turn @ placement.get_local_placement(each.ObjectPlacement))


@way
def working_levels_as_storeys(model: Victim) -> None:
    """A working level at sill or door head is left ticked as a building storey, and takes the ceilings above it."""
    rise = model.random.choice((0.9, 1.2, 2.1)) / unit.calculate_unit_scale(model.file)
    storeys = dict.fromkeys(storey_of(each) for each in model.pick("IfcSpace"))
    for storey in filter(None, storeys):
        level = model.add("IfcBuildingStorey", Name=f"{storey.Name} ref", CompositionType="ELEMENT")
        matrix = placement.get_local_placement(storey.ObjectPlacement)
        matrix[2, 3] += rise
        model.place(level, matrix)
        level.Elevation = (storey.Elevation or 0.0) + rise
        if building := elements.get_aggregate(storey):
            model.add("IfcRelAggregates", RelatingObject=building, RelatedObjects=[level])
        for each in model.file.by_type("IfcCovering"):
            if storey_of(each) == storey and elements.get_predefined_type(each) == "CEILING":
                model.detach(each, "IfcRelContainedInSpatialStructure")
                _put_on(model, each, level)


@way
def site_hoardings_exported(model: Victim) -> None:
    """Temporary steel screens of a building phase, long gone when the radios go up, stand across the larger rooms."""

    def is_large(room: Entity) -> bool:
        return _has_body(room) and np.ptp(model.boxes[room.GlobalId], axis=0)[:2].prod() > 15

    screens = []
    for room in model.pick("IfcSpace", where=is_large):
        corners = np.array(model.boxes[room.GlobalId], dtype=float)
        axis = np.ptp(corners, axis=0)[:2].argmax()
        at = corners[0, axis] + np.ptp(corners[:, axis]) * model.random.uniform(0.3, 0.7)
        corners[:, axis] = at, at + 0.05
        screens.append(_add_box(model, "IfcWall", room, corners, Name="Basic Wall:Screen 50mm"))
    model.set_materials(screens, "Steel sheet")
    model.set_property(screens, "Pset_WallCommon", "Status", "TEMPORARY")


@way
def ceiling_voids_as_rooms(model: Victim) -> None:
    """The services engineer's plenum spaces, one over each suspended ceiling, are exported among the rooms."""
    for number, ceiling in enumerate(filter(_has_body, model.ceilings()), 1):
        corners = np.array(model.boxes[ceiling.GlobalId], dtype=float)
        top = corners[1, 2]
        slabs = [model.boxes[each.GlobalId] for each in model.file.by_type("IfcSlab") if each.GlobalId in model.boxes]
        soffits = [low[2] for low, _ in slabs if top + 0.05 < low[2] < top + 2.5]
        corners[:, 2] = top, min(soffits, default=top + 0.6)
        _add_box(model, "IfcSpace", ceiling, corners, Name=f"P{number}", LongName="Space", CompositionType="ELEMENT")
