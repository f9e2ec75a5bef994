"""Files as people really send them."""

import io
import re
import zipfile
from itertools import pairwise
from pathlib import Path

import pytest
from builder import CONCRETE
from shapely import box
from support import building_of, hall, messages, positions, save, small_office

from bim_bspo import InputError

NAME = "Büro"
ESCAPED = rb"B\X2\00FC\X0\ro"


def zipped(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def lower_case(text):
    return re.sub(rb"'[^']*'|[^']+", lambda found: found[0] if found[0][:1] == b"'" else found[0].lower(), text)


def raw(text, encoding):
    return text.replace(ESCAPED, NAME.encode()).decode().encode(encoding)


VARIANTS = {
    "bom": lambda text: raw(text, "utf-8-sig"),
    "utf-16": lambda text: raw(text, "utf-16"),
    "utf-16 big-endian, no mark": lambda text: raw(text, "utf-16-be"),
    "utf-8": lambda text: raw(text, "utf-8"),
    "cp1252": lambda text: raw(text, "cp1252"),
    "crlf": lambda text: text.replace(b"\n", b"\r\n"),
    "cr": lambda text: text.replace(b"\n", b"\r"),
    "one line": lambda text: text.replace(b"\n", b""),
    "lower case": lower_case,
    "stray backslash": lambda text: text.replace(b"'Site'", rb"'C:\Site\new\'"),
    "comments": lambda text: b"/* it's */" + text.replace(b"DATA;", b"DATA;/* ENDSEC; ' */") + b"/* ENDSEC; */\x1a",
    "unknown class": lambda text: text.replace(b"DATA;", b"DATA;#99999=IFCFUTURETHING('a');"),
    "not a number": lambda text: text.replace(
        b"DATA;", b"DATA;#99999=IFCPROPERTYSINGLEVALUE('a',$,IFCREAL(-1.#IND),$);"
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_plans_like_the_clean_file_and_comes_back_whole(cli, once, schema, variant):
    def clean_plan():
        return cli("plan", save(small_office(schema, first_name=NAME), "clean.ifc"), "--json", "-").json

    expected = once((__name__, schema), clean_plan)
    source = save(VARIANTS[variant](Path("clean.ifc").read_bytes()))
    result = cli("plan", source, "--json", "-").json
    assert (result["areas"], positions(result)) == (expected["areas"], positions(expected))
    assert result["areas"][0]["name"] == "Büro 001"
    assert cli("evaluate", "model.bspo.ifc", "--json", "-").json["total_power_w"] == pytest.approx(
        result["total_power_w"]
    )
    cli("remove", "model.bspo.ifc", "-o", "back.ifc")
    assert Path("back.ifc").read_bytes() == source.read_bytes()


@pytest.mark.parametrize(
    ("name", "output"),
    [("m.ifczip", "m.bspo.ifczip"), ("m.ifc", "m.bspo.ifc"), ("Büro 北.IFCZIP", "Büro 北.bspo.ifczip")],
)
def test_a_zip_stays_a_zip_with_its_other_members(cli, name, output):
    text = small_office().text()
    members = {"__MACOSX/._a.ifc": b"junk", "a.IFC": text, "notes.txt": b"keep me"}
    assert cli("plan", save(zipped(**members), name)).status == 0
    assert b"IFCCOMMUNICATIONSAPPLIANCE(" in zipfile.ZipFile(output).read("a.IFC")
    cli("remove", output, "-o", output)
    with zipfile.ZipFile(output) as archive:
        assert {each: archive.read(each) for each in archive.namelist()} == members


@pytest.mark.parametrize(
    ("real", "alias"),
    [
        ("IFC2X3", "IFC2X3_TC1"),
        ("IFC2X3", "ifc2x3"),
        ("IFC4", "IFC4_ADD2"),
        ("IFC4X3_ADD2", "IFC4X3"),
        ("IFC4X3_ADD2", "IFC4X3_ADD1"),
        ("IFC4X3_ADD2", "IFC4X3_TC1"),
    ],
)
def test_schema_aliases_are_read_and_kept(cli, real, alias):
    source = save(small_office(real).text().replace(f"'{real}'".encode(), f"'{alias}'".encode()), "MODEL.IFC")
    assert cli("plan", source).status == 0
    assert f"FILE_SCHEMA(('{alias}'))".encode() in Path("MODEL.bspo.ifc").read_bytes()


@pytest.mark.parametrize("spelling", ["表示室".encode("shift_jis"), rb"\X\95\\\X\8E\X\A6\X\8E\X\BA"])
def test_another_code_page_can_be_named(spelling):
    text = small_office(first_name=NAME).text().replace(ESCAPED, spelling)
    assert building_of(text, encoding="shift_jis").rooms[0].name == "表示室"


REFUSALS = {
    "empty": lambda text: b"",
    "not an IFC file": lambda text: b"hello",
    "truncated": lambda text: text[: len(text) // 2],
    "does not end with END-ISO": lambda text: text[: text.rindex(b"END-ISO")],
    "brackets do not match": lambda text: text.replace(b"(0.,0.,1.));", b"(0.,0.,1.);", 1),
    "no closing semicolon": lambda text: text.replace(b"(0.,0.,1.));", b"(0.,0.,1.))", 1),
    "never closed": lambda text: text.replace(b"'Site'", b"'Site", 1),
    "defined twice": lambda text: text.replace(b"#20=", b"#19=", 1),
    "not a number": lambda text: text.replace(b"(0.,0.,1.)", b"(0.,-1.#IND,1.)", 1),
    "not valid IFC": lambda text: text.replace(b"(0.,0.,1.)", b"(0.,1x2,1.)", 1),
    "Revit project": lambda text: bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600),
    "ifcXML": lambda text: b'<?xml version="1.0"?><ifcXML/>',
    "Git LFS": lambda text: b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n",
    "IFC2X_FINAL is not supported": lambda text: text.replace(b"'IFC4'", b"'IFC2X_FINAL'"),
    "holds 2 models": lambda text: zipped(**{"a.ifc": text, "b.ifc": text}),
    "holds no .ifc": lambda text: zipped(**{"a.txt": text}),
    "zip is cut short": lambda text: zipped(**{"a.ifc": text})[:-40],
    "several models": lambda text: text + text,
    "not plausible": lambda text: text.replace(b".LENGTHUNIT.,$,", b".LENGTHUNIT.,.MILLI.,"),
    "no usable room": lambda text: re.sub(
        rb"IFC(WALL|SLAB)\(", b"IFCDISCRETEACCESSORY(", text.replace(b".INTERNAL.", b".EXTERNAL.")
    ),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_bad_file_is_refused_with_its_cause(cli, cause):
    source = save(REFUSALS[cause](small_office().text()))
    run = cli("plan", source, "--json", "-")
    assert (run.status, run.out) == (2, "")
    assert cause in run.err
    assert run.err.count("error:") == 1
    assert list(Path().iterdir()) == [source]


@pytest.mark.parametrize("key", ["max_file_mb", "max_unzipped_mb"])
def test_size_limits_name_their_setting(cli, key):
    Path("s.toml").write_text(f"{key} = 0.001")
    assert f"Raise {key}" in cli("plan", save(zipped(**{"a.ifc": small_office().text()})), "--config", "s.toml").err


def test_an_element_that_cannot_be_meshed_is_reported_by_global_id():
    model = small_office()
    model.element("IfcWall", model.storeys[0], "Broken", box(0, 0, 1, 1), 0, 7.125)
    text = re.sub(rb"IFCEXTRUDEDAREASOLID\(#\d+(,#\d+,#\d+,7.125\))", rb"IFCEXTRUDEDAREASOLID($\1", model.text())
    global_id = re.search(rb"IFCWALL\('(.{22})',#\d+,'Broken'", text)[1].decode()
    assert f"IfcWall {global_id}" in messages(building_of(text))["walls-unread"]


def test_a_tall_hall_is_no_wrong_unit():
    walls = [(start, end, CONCRETE, 10) for start, end in pairwise(box(0, 0, 10, 10).exterior.coords)]
    assert "units-suspect" not in messages(building_of(hall(*walls)))


def test_feet_in_a_metre_file_are_called_out():
    text = small_office(unit="ft").text().replace(b"IFCLENGTHMEASURE(0.3048)", b"IFCLENGTHMEASURE(1.)")
    assert "Check the project's units" in messages(building_of(text))["units-suspect"]


def test_a_dangling_reference_is_reported_and_its_number_left_free(cli):
    text = small_office().text()
    free = max(map(int, re.findall(rb"#(\d+)=", text))) + 2
    run = cli("plan", save(text.replace(b"ENDSEC;\nEND", b"#%d=IFCPOLYLINE((#%d));\nENDSEC;\nEND" % (free - 1, free))))
    assert "missing record" in run.err
    assert b"#%d=" % free not in Path("model.bspo.ifc").read_bytes()


def test_a_placement_that_is_its_own_parent_is_refused():
    text = re.sub(rb"#(\d+)=IFCLOCALPLACEMENT\(\$,", rb"#\1=IFCLOCALPLACEMENT(#\1,", small_office().text())
    with pytest.raises(InputError, match="placement"):
        building_of(text)
