import csv
import re
import zipfile
from pathlib import Path

import ezdxf
import pytest
from pypdf import PdfReader
from support import save, small_office


@pytest.mark.parametrize(("radio", "is_shown"), [("802.15.4", True), ("ble", False), ("lorawan", False)])
def test_people_see_a_channel_only_where_there_is_one_to_set(cli, radio, is_shown):
    outputs = ("--pdf", "a.pdf", "--dxf", "cad", "--report", "a.html", "--bcf", "a.bcf", "--csv", "a.csv")
    result = cli("plan", save(small_office()), "--radio", radio, *outputs, "--json", "-").json
    spaces = [ezdxf.readfile(path).modelspace() for path in Path("cad").iterdir()]
    with zipfile.ZipFile("a.bcf") as archive:
        topics = [archive.read(name).decode() for name in archive.namelist() if name.endswith("markup.bcf")]
    texts = [
        " ".join(page.extract_text() for page in PdfReader("a.pdf").pages),
        " ".join(each.plain_text() for space in spaces for each in space.query("MTEXT")),
        Path("a.html").read_text("utf-8").partition("Station schedule")[2],
        " ".join(topics),
    ]
    assert [bool(re.search(r"(?i)channel|, ch\b", text)) for text in texts] == [is_shown] * 4
    assert {bool(each.get_attrib_text("CHANNEL")) for space in spaces for each in space.query("INSERT")} == {is_shown}
    rows = csv.DictReader(Path("a.csv").read_text("utf-8-sig").splitlines())
    assert [int(row["channel"]) for row in rows] == [each["channel"] for each in result["stations"]]
