import io
import math
import re
from dataclasses import replace
from pathlib import Path

import ezdxf
import pytest
import shapely
from pypdf import PdfReader
from support import building_of, save, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters.outputs.dxf import dxf_files
from bim_bspo.adapters.outputs.materials import bill_of_materials
from bim_bspo.adapters.outputs.pdf import fonts
from bim_bspo.adapters.outputs.pdf.document import pdf_bytes
from bim_bspo.settings.files import PAPER_SIZES

CODES = r"<b>&\P{x}%%d^J"


def sheets(content):
    return [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]


def audited(content):
    document = ezdxf.read(io.StringIO(content.decode("utf-8")))
    audit = document.audit()
    assert (audit.errors, audit.fixes) == ([], [])
    return document


def planned(first_name="Office", **options):
    return plan(building_of(small_office(first_name=first_name)), Settings(**options))


def test_the_command_writes_a_whole_set(cli):
    save(small_office(first_name="Server room", site_direction=(0.8, 0.6)))
    Path("s.toml").write_text('drawing_project = "North Wing"\ndrawing_revision = "C2"\ndrawing_date = 2031-04-05')
    options = ("--config", "s.toml", "--max-floors-crossed", 0, "--json", "-")
    stations = cli("plan", "model.ifc", "--pdf", "set.pdf", "--dxf", "cad", *options).json["stations"]
    pages = sheets(Path("set.pdf").read_bytes())
    titles = ["Cover", "Ceiling plan: Level 0", "Ceiling plan: Level 1", "details", "Riser diagram"]
    titles += ["Station schedule", "What the plan rests on", "Room schedule"]
    for number, (page, title) in enumerate(zip(pages, titles, strict=True), 1):
        assert title in page
        assert "North Wing" in page
        assert re.search(rf"2031-04-05\s+Revision\s+C2\s+Sheet\s+{number} of\s+8", page)
    assert "No link crosses a floor" in pages[0]
    assert "1:100 at A3" in pages[1]
    for station in stations:
        level = int(station["storey"][-1])
        assert [station["id"] in page for page in pages[1:5]] == [level == 0, level == 1, True, True]
        document = audited(Path("cad", f"0{level + 1}_Level_{level}.dxf").read_bytes())
        (block,) = (each for each in document.query("INSERT") if each.get_attrib_text("ID") == station["id"])
        assert document.header["$INSUNITS"] == 6
        assert (block.dxf.name, block.dxf.layer) == ("BASE_STATION", "T-BSTN")
        assert tuple(block.dxf.insert.vec2) == pytest.approx((station["x"], station["y"]), abs=0.001)


def test_the_dxf_lies_on_the_model_and_its_dimensions_end_on_its_walls():
    building = building_of(small_office(site_direction=(0.8, 0.6)))
    result = plan(building, Settings(max_floors_crossed=0))
    space = audited(next(dxf_files(result))[1]).modelspace()
    rooms = [shapely.Polygon(each.get_points("xy")) for each in space.query("LWPOLYLINE[layer=='A-AREA']")]
    own = [room.footprint for room in building.rooms if room.storey.name == "Level 0"]
    assert shapely.hausdorff_distance(shapely.union_all(rooms), shapely.union_all(own)) < 0.001
    dimensions = space.query("DIMENSION")
    assert len(dimensions) == 2 * len(space.query("INSERT")) > 0
    for dimension in dimensions:
        (figure,) = (each.text for each in dimension.virtual_entities() if each.dxftype() == "MTEXT")
        x, y = dimension.dxf.defpoint2.vec2
        to_faces_m = [
            abs((x - w.start[0]) * (w.end[1] - w.start[1]) - (y - w.start[1]) * (w.end[0] - w.start[0])) / w.length_m
            - w.thickness_m / 2
            for w in building.walls
        ]
        assert min(abs(each - int(figure) / 1000) for each in to_faces_m) < 0.01
        assert math.dist(dimension.dxf.defpoint2, dimension.dxf.defpoint3) == pytest.approx(
            int(figure) / 1000, abs=0.01
        )


@pytest.mark.parametrize("name", ["会議室", "办公室", "회의실", "Кабинет", "Łazienka", "Αίθουσα", CODES])
def test_names_stay_text(name):
    result = planned(name)
    if any("[U+" in piece for _, piece in fonts.font_runs(name)):
        pytest.skip("no installed font has this script")
    pages = sheets(pdf_bytes(result))
    assert name in pages[1].replace(" ", "")
    assert name in pages[-1].replace(" ", "")
    labels = audited(next(dxf_files(result))[1]).query("MTEXT")
    assert any(each.plain_text(fast=False).startswith(name) for each in labels)


def test_without_any_installed_font_nothing_is_dropped(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    monkeypatch.setattr(fonts, "_font_for", fonts._font_for.__wrapped__)
    assert fonts.font_runs("A 会議室") == [("Helvetica", "A "), ("HeiseiKakuGo-W5", "会議室")]
    assert fonts.font_runs("\u0e01") == [("Helvetica", "[U+0E01]")]


def test_storey_names_make_harmless_file_names():
    result = planned()
    names = ("../..\\CON:\x00*", "1階 ")
    levels = [
        replace(each, storey=replace(each.storey, name=n)) for each, n in zip(result.site.levels, names, strict=True)
    ]
    result = replace(result, site=replace(result.site, levels=tuple(levels)))
    assert [name for name, _ in dxf_files(result)] == ["01_CON.dxf", "02_1階.dxf"]


@pytest.mark.parametrize("paper", PAPER_SIZES)
def test_a_long_cover_flows_on_every_paper(paper):
    result = planned("Long name " * 300, paper_size=paper, drawing_date="2031")
    result = replace(result, warnings=tuple(f"Number {number}. " + "word " * 120 for number in range(30)))
    content = pdf_bytes(result)
    text = "".join(sheets(content))
    assert all(part in text for part in ("Number 29.", "Bill of materials", f" at {paper}", "Room schedule"))
    assert content == pdf_bytes(result)


def test_the_bill_has_the_product_the_ports_and_the_cable():
    product = {"product_manufacturer": "Acme", "product_model": "G1", "product_price": 600.5, "currency": "EUR"}
    result = planned("Server room", stations=2, **product)
    bill = bill_of_materials(result)
    assert bill[1] == ("Base station, Acme G1, 802.15.4", "2", "600.50 EUR", "1,201.00 EUR")
    assert ("PoE switch port in Server room 001", "2", "", "") in bill
    assert f"{sum(each.cable_m for each in result.stations):.1f} m" in [row[1] for row in bill]
    assert bill[-1] == ("Total of the priced items", "", "", "1,201.00 EUR")
    assert "not routed" in [row[1] for row in bill_of_materials(planned())]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--pdf", "set.html"], "End the name with .pdf"),
        (["--pdf", "set.pdf", "--csv", "other.pdf"], "not be what its name says"),
        (["--pdf", "absent/set.pdf"], "does not exist"),
        (["--dxf", "model.ifc"], "is a file"),
        (["--dxf", "absent/cad"], "does not exist"),
        (["--dxf", "both", "--csv", "both"], "two outputs"),
    ],
)
def test_bad_targets_are_refused_and_nothing_is_written(cli, arguments, message):
    save(small_office())
    run = cli("plan", "model.ifc", *arguments)
    assert (run.status, [path.name for path in Path().iterdir()]) == (2, ["model.ifc"])
    assert message in " ".join(run.err.split())
