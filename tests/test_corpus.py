"""Real exports, from the shared folder."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
from support import building_at, default_plan

from bim_bspo import Settings, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.gis.locator import find_locator
from bim_bspo.adapters.ifc.geometry.kernel import kernel_meshes
from bim_bspo.adapters.ifc.geometry.meshes import Mesher, body
from bim_bspo.adapters.ifc.geometry.shadow import shadow
from bim_bspo.adapters.ifc.geometry.triangulation import area_vectors
from bim_bspo.adapters.ifc.model import open_model
from bim_bspo.adapters.outputs.report.page import report_bytes
from bim_bspo.site.build import build_site, site_in_own_frame

PLANNED = """bimcollab_office_arch cafe campus digitalhub duplex_arch_revit2011 duplex_arch_revit2020 fzk gym
house_homeskz house_revit2013 institute japanese office_a_ office_abstractbim pcert restaurant samplehouse
two_buildings twostorey whale_large whale_tall""".split()  # noqa: SIM905
REFUSED = {
    "bimcollab_office_mep": "no spaces",
    "duplex_cobie": "no geometry",
    "duplex_elec": "exterior",
    "hvac": "no spaces",
    "smiley": "IFC2X_FINAL",
}
DOUBTS = {
    "cafe": {"spaces-unread"},
    "house_homeskz": {"walls-unread"},
    "office_a_": {"floor-assumed"},
    "restaurant": {"floors-unserved"},
    "two_buildings": {"station-unsupported"},
    "whale_large": {"floors-unserved"},
    "whale_tall": {"floors-unserved"},
}


@pytest.fixture(scope="module")
def corpus(shared):
    return lambda prefix: next((shared / "corpus").glob(f"{prefix}*.ifc"))


@pytest.fixture(scope="module")
def read(corpus):
    return lambda prefix: building_at(corpus(prefix))


@pytest.mark.parametrize("name", PLANNED)
def test_plan_without_false_alarm_check_plan_again_and_remove(cli, shared, corpus, name):
    run = cli("plan", corpus(name), "-o", "first.ifc", "--json", "-")
    assert run.status == 0
    doubts = {each["code"] for each in run.json["checks"] if each["severity"] == "doubt"}
    assert {code for code in doubts if not code.startswith("materials")} == DOUBTS.get(name, set())
    checker = runpy.run_path(str(shared / "tools" / "check_plan.py"))
    checker["faults"].__globals__["validation_faults"] = lambda *_: ()  # slow, and test_samples covers it
    assert list(checker["faults"](corpus(name), "first.ifc", run.json)) == []
    cli("plan", "first.ifc", "-o", "second.ifc")
    assert Path("second.ifc").read_bytes() == Path("first.ifc").read_bytes()
    cli("remove", "second.ifc", "-o", "back.ifc")
    assert Path("back.ifc").read_bytes() == corpus(name).read_bytes()


@pytest.mark.parametrize("name", REFUSED)
def test_the_rest_are_refused_with_their_cause(cli, corpus, name):
    run = cli("plan", corpus(name), "-o", "out.ifc")
    assert (run.status, REFUSED[name] in run.err) == (2, True)


@pytest.mark.parametrize("name", [*PLANNED, "duplex_elec"])
def test_direct_geometry_against_opencascade(corpus, name):
    model = open_model(corpus(name), Settings())
    mesher, direct = Mesher(model), {}
    for ifc_class in (
        "IfcSpace",
        "IfcWall",
        "IfcSlab",
        "IfcRoof",
        "IfcCovering",
        "IfcOpeningElement",
        "IfcPlate",
        "IfcColumn",
        "IfcStairFlight",
        "IfcCurtainWall",
    ):
        # A few of each kind of shape, and every trimmed wall.
        kinds = {}
        for element in filter(body, model.all_of(ifc_class)):
            kinds.setdefault(tuple(sorted({item.is_a() for item in body(element).Items})), []).append(element)
        for kind, elements in kinds.items():
            for element in elements[:: 1 if "IfcBooleanClippingResult" in kind else 1 + len(elements) // 25]:
                if (triangles := mesher.direct(element, body(element))) is not None:
                    direct[element] = triangles
    reference = kernel_meshes(model.file, list(direct), cut_openings=False)
    assert reference
    for element, ours in direct.items():
        if (theirs := reference.get(element.id())) is None:
            continue
        for end in (np.min, np.max):
            assert end(ours, axis=(0, 1)) == pytest.approx(end(theirs, axis=(0, 1)), abs=0.003), element
        if element.is_a("IfcWall"):
            vectors = area_vectors(theirs)
            x, y, _ = vectors[np.hypot(*vectors[:, :2].T).argmax()]
            view = np.array([[-y, 0], [x, 0], [0, np.hypot(x, y)]]) / np.hypot(x, y)
        else:
            view = np.eye(3)[:, :2]
        seen = [shadow((each - theirs[0, 0]) @ view) for each in (ours, theirs)]
        assert (seen[0] ^ seen[1]).area <= 0.002 * seen[1].length + 1e-4, element


def test_gym_counts_each_room_once(read):
    site = build_site(read("gym"), Settings())
    footprints = [host.room.footprint for host in site.rooms]
    assert (len(footprints), len(site.skipped)) == (16, 32)
    assert shapely.union_all(footprints).area == pytest.approx(sum(each.area for each in footprints), rel=1e-3)


def test_office_a_without_its_spaces_yields_its_floor_area(read):
    real = read("office_a_")
    derived = site_in_own_frame(replace(real, rooms=()), Settings()).rooms
    found_m2 = 0.0
    for storey in real.storeys:
        rooms = (
            [room.footprint for room in each if room.storey == storey]
            for each in (real.rooms, [host.room for host in derived])
        )
        found_m2 += shapely.intersection(*map(shapely.union_all, rooms)).area
    assert found_m2 / sum(room.footprint.area for room in real.rooms) >= 0.9


def test_whale_tall_gets_rooms_on_its_other_storeys_on_request(read):
    counts = [len(build_site(read("whale_tall"), Settings(derive_rooms=mode)).levels) for mode in ("auto", "missing")]
    assert counts == [1, 4]


@pytest.mark.parametrize(
    ("main", "other", "sensors", "fixtures"),
    [("bimcollab_office_arch", "bimcollab_office_mep", 4, 73), ("duplex_arch_revit2011", "duplex_elec", 0, 14)],
)
def test_discipline_pairs(corpus, main, other, sensors, fixtures):
    building = read_ifc(corpus(main), linked=[corpus(other)])
    result = plan(building)
    assert sum(link.area.sensor is not None and link.space is not None for link in result.areas) == sensors
    assert sum(each.kind == "fixture" for each in building.obstacles) >= fixtures
    assert not any("overlap" in warning for warning in result.warnings)


@pytest.mark.parametrize(("name", "longitude", "latitude"), [("gym", 5.31, 51.71), ("pcert", 179.08, -8.46)])
def test_real_georeferencing(read, name, longitude, latitude):
    locator = find_locator(read(name))
    assert not locator.georeference.is_approximate
    assert locator.longitude_latitude(np.zeros((1, 2)))[0] == pytest.approx([longitude, latitude], abs=0.01)


def test_the_report_of_office_a_is_small(corpus):
    assert len(report_bytes(default_plan(corpus("office_a_")))) < 3e6
