"""The terminal, the report, the PDF, the schedules and the BCF tell what the plan holds."""

import base64
import html
import io
import re
import tomllib
import zipfile
from dataclasses import replace

import pytest
from builder import CONCRETE
from PIL import Image
from pypdf import PdfReader
from shapely import box
from support import building_of, small_office

from bim_bspo import Settings, evaluate, plan
from bim_bspo.adapters.cli.summary import summarise
from bim_bspo.adapters.outputs.basis import confirming_lines
from bim_bspo.adapters.outputs.bcf_topics import bcf_bytes
from bim_bspo.adapters.outputs.cost import cost_json
from bim_bspo.adapters.outputs.findings import findings, headline
from bim_bspo.adapters.outputs.materials import bill_of_materials
from bim_bspo.adapters.outputs.pdf.document import pdf_bytes
from bim_bspo.adapters.outputs.report.colours import NOT_COVERED
from bim_bspo.adapters.outputs.report.heatmap import Heat, report_maps
from bim_bspo.adapters.outputs.report.page import report_bytes
from bim_bspo.adapters.outputs.report.sheet import Sheet
from bim_bspo.adapters.outputs.schedule import room_table, station_table
from bim_bspo.adapters.outputs.wording import sweep_row
from bim_bspo.results.mesh import Mesh, MeshLink
from bim_bspo.tables.meshes import PROTOCOLS

ONE_PIN = {"pins": [{"x": 2, "y": 3, "z": 2.7}]}
PRICES = {"station": 450, "router": 40, "switch_port": 25, "cable_per_m": 0, "sensor": 0, "battery_change": 0}


@pytest.fixture(scope="module")
def office():
    return building_of(small_office(first_name="Server room"))


@pytest.fixture
def told(capsys):
    """The text of the terminal, of the report and of the PDF."""

    def texts(result):
        summarise(result, ())
        pages = [page.extract_text() for page in PdfReader(io.BytesIO(pdf_bytes(result))).pages]
        found = capsys.readouterr().out, html.unescape(report_bytes(result).decode()), " ".join(pages)
        return [" ".join(each.split()) for each in found]

    return texts


def topics(result):
    with zipfile.ZipFile(io.BytesIO(bcf_bytes(result))) as archive:
        return html.unescape(
            " ".join(archive.read(name).decode() for name in archive.namelist() if name.endswith(".bcf"))
        )


def records(table):
    return [dict(zip(table[0], row, strict=True)) for row in table[1:]]


def test_the_headline_is_in_the_owners_order_unless_rooms_are_lost(office):
    def order(**values):
        return [each.topic for each in headline(plan(office, Settings(prices=PRICES, **values)))][:4]

    assert order() == ["Stations", "On site", "Cost", "Coverage"]
    assert order(stations=1, fade_margin_db=50) == ["Stations", "Coverage", "On site", "Cost"]


def test_the_cell_and_the_interval_are_those_in_force(office, told):
    for text in told(plan(office, Settings(radio="wifi"))):
        assert ("1,500 mAh" in text, "600 s" in text, "225 mAh" in text, "every 60 s" in text) == (1, 1, 0, 0)
        assert "turn a sensor down only once it is heard well" in text


def test_a_harvester_has_no_battery_life(office, told):
    result = plan(office, Settings(radio="enocean"))
    assert all("No batteries" in text and not re.search(r"\d (years|days)", text) for text in told(result))
    assert {row["battery_years"] for row in records(room_table(result))} == {None}


def test_each_zone_is_judged_by_its_own_budget(office):
    zones = [{"rooms": ["003"], "fade_margin_db": 0}, {"rooms": ["002"], "fade_margin_db": 60}]
    result = evaluate(office, Settings(fade_margin_db=40, zones=zones, **ONE_PIN))
    rooms = {row["number"]: row for row in records(room_table(result))}
    assert [(rooms[each]["max_path_loss_db"], rooms[each]["covered"]) for each in ("002", "003")] == [
        (34, "no"),
        (94, "yes"),
    ]
    assert rooms["003"]["path_loss_db"] > result.budget.max_loss_db
    assert rooms["003"]["connect_probability"] == round(
        min(link.connect_probability for link in result.areas if "003" in link.name), 4
    )
    assert "34.0 dB is allowed here" in topics(result)

    sheet = Sheet.fitting(result.site)
    picture = Heat(result.budget, sheet).picture(report_maps(result, sheet)[0])
    image = Image.open(io.BytesIO(base64.b64decode(picture.uri.partition(",")[2]))).convert("RGB")
    colours = ["#" + bytes(image.getpixel((int(image.width * x / 21), image.height // 2))).hex() for x in (8, 17)]
    assert [colour == NOT_COVERED for colour in colours] == [True, False]


def test_excluded_rooms_are_named_and_unexplained_floor_is_never_called_covered(told):
    model = small_office()
    model.slab(model.storeys[0], box(0, 6, 21, 16))
    model.slab(model.storeys[1], box(0, 6, 21, 16), kind="ROOF")
    for start, end in [((0, 6), (0, 16)), ((0, 16), (21, 16)), ((21, 16), (21, 6))]:
        model.wall(model.storeys[0], start, end, CONCRETE, 3.25)
    result = plan(building_of(model), Settings(exclude_rooms=["103"]))
    unexplained_m2 = result.site.floor_account[0].unexplained_m2
    assert unexplained_m2 > 150
    for text in told(result):
        assert ("Office 103" in text, "Unexplained" in text, "100% of" in text) == (True, True, False)
    assert (sweep_row(result)[2], "the building" in headline(result)[1].detail) == ("100% of what is served", False)
    assert f"{unexplained_m2:.0f} m² of floor, in 1 place, lies in no room" in topics(result)


@pytest.mark.parametrize("is_shared", [False, True])
def test_the_lines_that_confirm_the_types_do_confirm_them(office, told, is_shared):
    def vague(wall):
        name = 'Generic "A" \\ Büro' + ("" if is_shared else f" {wall.construction.kind} {wall.thickness_m:.2f}")
        return replace(wall, construction=replace(wall.construction, type_name=name, layers=()))

    building = replace(office, walls=tuple(map(vague, office.walls)))
    before = evaluate(building, Settings(**ONE_PIN))
    lines, (terminal, report, pdf) = confirming_lines(before, with_elements=True), told(before)
    assert ("[elements]" in lines, "element by element" in terminal) == (is_shared, is_shared)
    assert " ".join(lines) in report
    assert all(line in terminal and line in pdf for line in confirming_lines(before))
    after = evaluate(building, Settings(**ONE_PIN, **tomllib.loads("\n".join(lines))))
    assert [all(each.is_sure for each in result.rests_on) for result in (before, after)] == [False, True]


def test_a_surprise_stands_beside_its_prediction_and_its_walls(office, told):
    result = evaluate(office, Settings(readings=[{"room": "003"}], **ONE_PIN))
    predicted = f"{result.readings[0].predicted_dbm:.0f} dBm"
    for text in (*told(result), topics(result)):
        assert all(words in text for words in ("not heard", predicted, "Heavier than modelled"))
    assert ("Install" in topics(result), "No station to install" in told(result)[1]) == (False, True)
    assert [row["number"] for row in records(room_table(result)) if row["measured"] == "yes"] == ["003"]


@pytest.fixture(scope="module")
def chain(office):
    """A gateway, a router, and behind that a luminaire and a router on a wall."""
    star = plan(office, Settings(stations=4, prices=PRICES))
    gateway, first, own, last = (replace(each, network=1) for each in star.stations)
    first = replace(first, role="router", cable=None, parent=gateway.id, hops=1)
    own, last = (replace(each, role="router", cable=None, parent=first.id, hops=2) for each in (own, last))
    own, last = replace(own, is_ours=False), replace(last, ceiling=None, mount=last.mount._replace(facing_rad=0.0))
    links = tuple(MeshLink(each.id, each.parent, 70.0, True) for each in (first, own, last))
    mesh = Mesh(PROTOCOLS["thread"], 78.0, links, 1, (), ((first.id, (own.id, last.id)),))
    return replace(
        star, stations=(gateway, first, own, last), mesh=mesh, settings=replace(star.settings, mesh="thread")
    )


def test_only_gateways_are_cabled_and_the_models_routers_are_free(chain):
    cost = cost_json(chain)
    quantities = {each["item"]: each["quantity"] for each in cost["items"]}
    assert [quantities[each] for each in ("station", "router", "switch_port")] == [1, 2, 1]
    assert (quantities["cable_per_m"], cost["total"]) == (round(chain.stations[0].cable_m, 1), 450 + 25 + 2 * 40)
    bill = {row[0]: row[1] for row in bill_of_materials(chain)}
    lines = ("Mains power point for a router", "Existing device that routes", "Mount for a wall")
    assert [bill[each] for each in lines] == ["2", "1", "1"]


def test_a_router_is_a_router_everywhere(chain, told):
    terminal, report, pdf = told(chain)
    for text in (terminal, report, pdf):
        assert all(words in text for words in ("1 gateway and 3 routers", "router, critical", "BS-02 (2 routers)"))
    assert ("eiling plan" in pdf, "Riser diagram" in pdf) == (False, True)
    for text in (report, pdf):
        assert all(key in text for key in ("Gateway: has a data cable", "Router: mains power only", "Radio route"))
    last = records(station_table(chain))[-1]
    keys = ("role", "parent", "hops", "network", "mount", "mounted_on", "cable_m")
    assert [last[each] for each in keys] == ["router", "BS-02", 2, 1, "wall", "wall", None]
    text = topics(chain)
    assert all(
        words in text for words in ("Install gateway BS-01", "Install router BS-04", "on the wall", "cut off BS-03")
    )
    assert "Install router BS-03" not in text


def test_a_router_that_is_cut_off_is_a_problem(chain):
    stations = (*chain.stations[:3], replace(chain.stations[3], parent=None, hops=None, network=None))
    broken = replace(chain, stations=stations, mesh=chain.mesh._replace(cut_off=("BS-04",)))
    assert ("Mesh", "1 router cut off", "No route to a gateway from BS-04.", True) in headline(broken)
    assert "It has no route to a gateway" in topics(broken)


def test_a_mesh_claims_only_what_is_proven(office):
    result = plan(office, Settings(mesh="thread", max_children=2))
    count = len(result.stations)

    def claim(**proof):
        return headline(replace(result, **proof))[0].detail

    assert claim(fewest_stations_bound=count) == "No mesh has fewer gateways. With as many, none has fewer routers."
    assert claim(fewest_stations_bound=count - 1).endswith("the fewest found, and at most 1 more than it takes.")
    assert (result.gap, findings(result)[-1].topic) == (None, "Power")
