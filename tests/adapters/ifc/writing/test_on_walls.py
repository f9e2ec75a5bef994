import math
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element as element
import numpy as np
import pytest
from support import save, schema_errors, small_office


def vertices(product):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, product)
    return np.reshape(shape.geometry.verts, (-1, 3))


@pytest.fixture
def first(cli, schema):
    model = small_office(schema, "mm", site_origin_m=(3000.0, -500.0, 40.0), site_direction=(0.8, 0.6))
    Path("s.toml").write_text("product_size_m = [0.3, 0.16, 0.04]")
    return cli("plan", save(model), "--mounting", "wall", "--stations", 4, "--config", "s.toml", "--json", "-").json


def test_the_body_stands_upright_on_its_wall_and_faces_the_room(first):
    file = ifcopenshell.open("model.bspo.ifc")
    for station in first["stations"]:
        device, wall = file.by_guid(station["global_id"]), file.by_guid(station["host_element"])
        cosine, sine = math.cos(angle := math.radians(station["facing_deg"])), math.sin(angle)
        axes = np.transpose([(cosine, sine, 0), (-sine, cosine, 0), (0, 0, 1)])
        body, behind = ((vertices(each) - [station[axis] for axis in "xyz"]) @ axes for each in (device, wall))
        assert [*body.min(axis=0), *body.max(axis=0)] == pytest.approx([0, -0.15, -0.08, 0.04, 0.15, 0.08], abs=1e-4)
        assert wall.is_a("IfcWall")
        assert behind[:, 0].max() == pytest.approx(-0.005, abs=1e-4)
        values = element.get_pset(device, "BimBspo_Station")
        assert (values["Mount"], values["MountingHeight"], values.get("MountedOn")) == ("wall", 2200, None)
    assert schema_errors("model.bspo.ifc") == []


def test_read_back_or_pinned_they_stay_on_their_walls(cli, first):
    def mounts(result):
        return [[each[key] for key in ("mount", "facing_deg", "host_element", "z")] for each in result["stations"]]

    assert mounts(cli("evaluate", "model.bspo.ifc", "--json", "-").json) == mounts(first)
    again = cli("plan", "model.bspo.ifc", "--stations", 4, "--pin", "*", "-o", "again.ifc", "--json", "-").json
    assert mounts(again) == mounts(first)
    cli("plan", "model.bspo.ifc", "--stations", 4, "-o", "free.ifc", "--json", "free.json")
    assert Path("free.ifc").read_bytes() == Path("model.bspo.ifc").read_bytes()
    assert mounts(cli("evaluate", "model.ifc", "--pins", "free.json", "--json", "-").json) == mounts(first)
