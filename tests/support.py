"""Small models for the tests, and ways to look at them."""

from functools import cache
from pathlib import Path

import ifcopenshell
import ifcopenshell.validate
import numpy as np
import pytest
from builder import CONCRETE, PARTITION, Builder, Opening
from shapely import Polygon, box
from variations import mesh_item

from bim_bspo import Settings, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.ifc.model import parse_model
from bim_bspo.radio.propagation import Propagation
from bim_bspo.site.build import site_in_own_frame
from bim_bspo.site.site import Mount, Site

ROOT = Path(__file__).parent.parent
SAMPLE = ROOT / "sample_ifc" / "office.ifc"


@cache
def building_at(path):
    """Read once for all the tests. A building never changes."""
    return read_ifc(path)


@cache
def default_plan(path):
    return plan(building_at(path))


def small_office(schema="IFC4", unit="m", first_name="Office", **placement):
    """Two storeys, each with rooms 5, 7 and 9 m long in a row, 2.7 m ceilings, and a door in each inner wall."""
    model = Builder("Small office", schema, unit, **placement)
    model.storeys = [model.add_storey(f"Level {level}", 3.5 * level) for level in range(2)]
    for level, storey in enumerate(model.storeys):
        model.slab(storey, box(0, 0, 21, 6))
        for number, (left, right) in enumerate([(0, 5), (5, 12), (12, 21)], 1):
            outline = box(left + 0.1, 0.1, right - 0.1, 5.9)
            model.room(storey, f"{level}0{number}", first_name if (level, number) == (0, 1) else "Office", outline)
            model.ceiling(storey, outline, 2.7)
        for x in (5, 12):
            model.wall(storey, (x, 0), (x, 6), PARTITION, 3.25, Opening((x, 1)))
        for start, end in [((0, 0), (21, 0)), ((21, 0), (21, 6)), ((21, 6), (0, 6)), ((0, 6), (0, 0))]:
            model.wall(storey, start, end, CONCRETE, 3.25)
    model.slab(model.add_storey("Roof", 7.0), box(0, 0, 21, 6), kind="ROOF")
    return model


def one_storey(schema="IFC4"):
    model = Builder("Test", schema)
    return model, model.add_storey("Ground", 0.0)


def hall(*walls):
    model, storey = one_storey()
    model.room(storey, "1", "Hall", box(0, 0, 10, 10))
    for wall in walls:
        model.wall(storey, *wall)
    return model


def opened(model, settings=None):
    """From a builder, or from a file's bytes."""
    return parse_model(model if isinstance(model, bytes) else model.text(), "test.ifc", settings or Settings())


def building_of(model, **options):
    settings = Settings(**options)
    return read_ifc(opened(model, settings), settings=settings)


def site_of(model, **options):
    """In the model's frame, so that tests can name places as they drew them."""
    return site_in_own_frame(building_of(model, **options), Settings(**options))


def link(model, source, end, **options):
    """The explained path between two points. Its parts must add up to the loss that the planner uses."""
    site = model if isinstance(model, Site) else site_of(model, **options)
    radio, mount = Propagation(site, Settings(**options)), Mount(tuple(map(float, end)), site.locate(end)[1], None)
    targets = radio.point_targets(np.array([source]), np.array([site.locate(source)[1]]))
    path = radio.explain(targets, 0, mount)
    assert path.loss_db == pytest.approx(radio.loss_matrix(targets, [mount], 60.0)[0, 0], abs=1e-5)
    return path


def save(model, name="model.ifc"):
    path = Path(name)
    path.write_bytes(model if isinstance(model, bytes) else model.text())
    return path


def positions(result):
    return [round(station[axis], 3) for station in result["stations"] for axis in "xyz"]


def schema_errors(path, express_rules=False):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(path), log, express_rules=express_rules)
    return [str(entry["message"])[:300] for entry in log.statements]


def messages(holder):
    """A building's, a site's or a plan's checks, by code."""
    return {check.code: check.message for check in reversed(holder.checks)}


def with_mesh(model, ifc_class, storey, name, triangles, **values):
    """An element whose body is these triangles, in metres above the storey."""
    add = model.block.add
    placement, _ = model.prism(storey, Polygon(), storey.elevation_m, 1)
    item = mesh_item(model.block, model.schema, triangles * model.units_per_m)
    body = model.block.add_body_shape(model._body, "Tessellation", [item])
    shape = add("IfcProductDefinitionShape", Representations=[body])
    return model.root(ifc_class, name, ObjectPlacement=placement, Representation=shape, **values)
