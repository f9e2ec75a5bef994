"""The ways in which exports and modellers go wrong. To add one, write a function and mark it with `@way`."""

import numpy as np
from damage_tools import Victim, openings_of, storey_of, way
from ifcopenshell.util import element as elements


def _rename_rooms(model: Victim, name: str) -> None:
    for space in model.pick("IfcSpace"):
        space.LongName = name


# Classes


@way
def walls_as_proxies(model: Victim) -> None:
    model.reclass(model.pick("IfcWall"), "IfcBuildingElementProxy")


@way
def slabs_as_proxies(model: Victim) -> None:
    model.reclass(model.pick("IfcSlab"), "IfcBuildingElementProxy")


@way
def ceilings_as_proxies(model: Victim) -> None:
    model.reclass(model.ceilings(), "IfcBuildingElementProxy")


@way
def ceilings_as_slabs(model: Victim) -> None:
    model.reclass(model.ceilings(), "IfcSlab")


@way
def ceilings_as_glazing(model: Victim) -> None:
    model.set_materials(model.reclass(model.ceilings(), "IfcPlate"), "Glass")


@way
def walls_as_curtain_walls(model: Victim) -> None:
    model.reclass(model.pick("IfcWall"), "IfcCurtainWall")


@way
def floors_as_roofs(model: Victim) -> None:
    for slab in model.pick("IfcSlab"):
        slab.PredefinedType = "ROOF"


# Bodies


@way
def walls_lost(model: Victim) -> None:
    model.remove(model.pick("IfcWall"))


@way
def slabs_lost(model: Victim) -> None:
    model.remove(model.pick("IfcSlab"))


@way
def ceilings_lost(model: Victim) -> None:
    model.remove(model.ceilings())


@way
def spaces_lost(model: Victim) -> None:
    model.remove(model.pick("IfcSpace"))


@way
def doors_lost(model: Victim) -> None:
    model.remove(model.pick("IfcDoor"))


@way
def openings_lost(model: Victim) -> None:
    model.remove([opening for host in model.pick("IfcWall", "IfcSlab") for opening in openings_of(host)])


@way
def bodies_lost(model: Victim) -> None:
    for each in model.pick(model.random.choice(("IfcWall", "IfcSlab", "IfcSpace"))):
        each.Representation = None


@way
def spaces_as_boxes(model: Victim) -> None:
    for space in model.pick("IfcSpace"):
        model.make_box(space, model.boxes[space.GlobalId])


@way
def walls_cut_low(model: Victim) -> None:
    model.stretch(model.pick("IfcWall"), model.random.uniform(0.3, 0.7))


@way
def spaces_of_wrong_height(model: Victim) -> None:
    model.stretch(model.pick("IfcSpace"), model.random.choice((0.3, 0.6, 1.6, 2.5)))


# Materials


@way
def materials_lost(model: Victim) -> None:
    model.set_materials(model.pick("IfcWall", "IfcSlab"))


@way
def materials_as_default(model: Victim) -> None:
    model.set_materials(model.pick("IfcWall", "IfcSlab"), model.random.choice(("Default", "<Unnamed>", "RAL 9010")))


@way
def only_one_layer_exported(model: Victim) -> None:
    model.set_materials(model.pick("IfcWall"), model.random.choice(("Mineral wool", "Plaster", "Metal stud")))


@way
def walls_all_concrete(model: Victim) -> None:
    model.set_materials(model.pick("IfcWall"), "Concrete, cast in situ")


@way
def doors_with_steel_parts(model: Victim) -> None:
    model.set_materials(model.pick("IfcDoor"), "Steel frame", "Stainless steel", "Door panel")


# Names


@way
def names_lost(model: Victim) -> None:
    for each in model.pick("IfcWall", "IfcSlab", "IfcCovering", "IfcDoor"):
        each.Name = each.ObjectType = None
        if its_type := elements.get_type(each):
            its_type.Name = "Type"


@way
def rooms_as_stairs(model: Victim) -> None:
    _rename_rooms(model, "Stair")


@way
def rooms_as_shafts(model: Victim) -> None:
    _rename_rooms(model, "Shaft")


@way
def rooms_as_terraces(model: Victim) -> None:
    _rename_rooms(model, "Terrace")


# Placements


@way
def ceilings_at_wrong_height(model: Victim) -> None:
    model.move(model.ceilings(), (0, 0, model.random.choice((-0.5, 0.4, 1.0, -2.7))))


@way
def slabs_at_wrong_height(model: Victim) -> None:
    model.move(model.pick("IfcSlab"), (0, 0, model.random.choice((-1.0, -0.3, 0.3, 1.0))))


@way
def spaces_raised(model: Victim) -> None:
    model.move(model.pick("IfcSpace"), (0, 0, model.random.choice((-1.0, 1.0, 3.0))))


@way
def spaces_shifted(model: Victim) -> None:
    model.move(model.pick("IfcSpace"), model.offset(0.5, 6))


@way
def walls_shifted(model: Victim) -> None:
    model.move(model.pick("IfcWall"), model.offset(0.5, 6))


@way
def walls_copied_aside(model: Victim) -> None:
    model.move(model.copy(model.pick("IfcWall")), model.offset(0.5, 4))


@way
def walls_doubled(model: Victim) -> None:
    model.copy(model.pick("IfcWall"))


# Storeys


@way
def elevations_wrong(model: Victim) -> None:
    factor = model.random.choice((0.0, 1000.0, -1.0))
    for storey in dict.fromkeys(filter(None, map(storey_of, model.pick("IfcSpace")))):
        storey.Elevation = (storey.Elevation or 0.0) * factor


@way
def spaces_on_wrong_storey(model: Victim) -> None:
    storey, spaces = model.random.choice(model.file.by_type("IfcBuildingStorey")), model.pick("IfcSpace")
    if spaces := [each for each in spaces if storey_of(each) != storey]:
        for space in spaces:
            model.detach(space, "IfcRelAggregates")
        model.add("IfcRelAggregates", RelatingObject=storey, RelatedObjects=spaces)


@way
def elements_on_no_storey(model: Victim) -> None:
    for each in model.pick("IfcWall", "IfcSlab", "IfcCovering"):
        model.detach(each, "IfcRelContainedInSpatialStructure")


# Phases


@way
def old_walls_exported(model: Victim) -> None:
    old = model.copy(model.pick("IfcWall"))
    model.move(old, model.offset(1, 3))
    model.set_property(old, "Phasing", "Phase Demolished", "New Construction")


@way
def standing_walls_marked_demolished(model: Victim) -> None:
    model.set_property(model.pick("IfcWall"), "Pset_WallCommon", "Status", "DEMOLISH")


@way
def old_rooms_exported(model: Victim) -> None:
    model.move(model.copy(model.pick("IfcSpace")), model.offset(1, 3))


# Stray spaces


@way
def space_over_many_rooms(model: Victim) -> None:
    rooms = model.pick("IfcSpace")
    corners = np.array([model.boxes[each.GlobalId] for each in rooms])
    for space in model.copy(rooms[:1]):
        space.Name, space.LongName = "Z1", "Zone"
        model.make_box(space, [corners[:, 0].min(axis=0), corners[:, 1].max(axis=0)])


@way
def space_far_away(model: Victim) -> None:
    model.move(model.copy(model.pick("IfcSpace")[:1]), model.offset(60, 500))


@way
def spaces_marked_external(model: Victim) -> None:
    for space in model.pick("IfcSpace"):
        setattr(space, "InteriorOrExteriorSpace" if model.file.schema == "IFC2X3" else "PredefinedType", "EXTERNAL")
