import pytest
from shapely import box
from support import building_of, one_storey

from bim_bspo import Settings, plan


def house_with_stair_head():
    """The roof has nothing on it but the head of the stair, with a flight in one half."""
    model, ground = one_storey()
    roof = model.add_storey("Roof", 3.5)
    for storey, number, name, outline in (
        (ground, "1", "Hall", box(0, 0, 9, 6)),
        (roof, "2", "Stair", box(0, 0, 6, 3)),
    ):
        model.slab(storey, box(0, 0, 9, 6))
        model.room(storey, number, name, outline)
        model.ceiling(storey, outline, 2.7)
    model.element("IfcStair", roof, "Flight", box(0, 0, 3, 3), -3.5, 4.5)
    return building_of(model)


@pytest.mark.parametrize(("floor_db", "rooms"), [(5, ["Hall 1"]), (60, ["Hall 1", "Stair 2"])])
def test_a_landing_holds_a_station_only_if_nothing_else_reaches_it(floor_db, rooms):
    made = plan(house_with_stair_head(), Settings(first_floor_loss_db=floor_db))
    assert made.covered
    assert [each.room for each in made.stations] == rooms
    assert all(each.x >= 3.1 for each in made.stations[1:])
    assert sum("over a landing of Stair 2" in each for each in made.warnings) == len(rooms) - 1


def test_a_named_stair_whose_landing_holds_a_station_is_not_said_to_hold_none():
    made = plan(house_with_stair_head(), Settings(first_floor_loss_db=60, mount_rooms=["Stair"]))
    assert [each.room for each in made.stations] == ["Stair 2"]
    (rule,) = made.rules
    assert rule.fault.cure == "Name more rooms in {mount_rooms}."
