import pickle
from dataclasses import asdict, fields, replace

import pytest
from builder import CONCRETE, Builder
from shapely import box
from support import link

from bim_bspo import InputError, Settings
from bim_bspo.messages import Message, worded
from bim_bspo.settings import grouped_fields


def test_every_key_is_in_one_group():
    assert [each.name for group in grouped_fields().values() for each in group] == [
        each.name for each in fields(Settings)
    ]


def test_a_key_that_is_not_set_reads_its_usual_value_and_stays_unset():
    usual = Settings()
    for copy in (usual, replace(usual, seed=0), Settings(**asdict(usual)), pickle.loads(pickle.dumps(usual))):
        assert (copy.extra_floor_loss_db, copy.is_set("extra_floor_loss_db"), copy.changes()) == (5.8, False, {})
    chosen = Settings(extra_floor_loss_db=5.8)
    assert (chosen.changes(), chosen == usual) == ({"extra_floor_loss_db": 5.8}, False)


@pytest.mark.parametrize(("value", "expected_db"), [(5.7, 5.7), (5.8, 5.8), (5.9, 5.9), (None, 12)])
def test_a_further_floor_loses_what_was_set(value, expected_db):
    model = Builder("Stack")
    for level in range(3):
        storey = model.add_storey(f"Level {level}", 3.0 * level)
        model.slab(storey, box(0, 0, 8, 8))
        model.room(storey, str(level), "Office", box(0, 0, 8, 8), height_m=2.7)
    model.wall(storey, (0, 0), (8, 0), CONCRETE, 2.7)
    path = link(model, (4, 4, 1.2), (4, 4, 8.7), **({"extra_floor_loss_db": value} if value else {}))
    assert min(each.loss_db for each in path.crossings if each.kind == "slab") == pytest.approx(expected_db)


def test_a_message_keeps_its_cure_through_a_prefix_and_a_pipe():
    error = pickle.loads(pickle.dumps(InputError("Room {1} is large.", cure="Raise {area_size_m}, or use {linked}.")))
    message = error.message.after("a.ifc: ")
    assert message == "a.ifc: Room {1} is large. Raise area_size_m, or use --with."
    assert worded(message, str.upper) == "a.ifc: Room {1} is large. Raise AREA_SIZE_M, or use LINKED."
    assert worded(Message.joined([message, "And so.", message.after("")]), str.upper).count("Raise") == 1
