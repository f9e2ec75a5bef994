import csv
from pathlib import Path

import pytest
from support import save, small_office

from bim_bspo.adapters.outputs.spreadsheet import csv_bytes


def rows_of(name):
    assert Path(name).read_bytes().startswith(b"\xef\xbb\xbf")
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_schedules(cli):
    result = cli("plan", save(small_office(first_name='=HYPERLINK("x"), Büro')), "--csv", "s.csv", "--json", "-").json
    (station, _), rooms = rows_of("s.csv"), rows_of("s.rooms.csv")
    assert (station["id"], station["mounting_height_m"], station["channel"]) == ("BS-01", "2.7", "15")
    assert float(station["x_m"]) == pytest.approx(result["stations"][0]["x"], abs=1e-3)
    assert [room["number"] for room in rooms] == ["'001", "'002", "'003", "101", "102", "103"]
    assert rooms[0]["name"] == '\'=HYPERLINK("x"), Büro'


@pytest.mark.parametrize("text", ["+1", "-x", "@a", " =1", "1-12", "1.10", "1E5", "MAR 1", "TRUE"])
def test_text_that_excel_would_change_is_guarded_and_numbers_are_not(text):
    assert (
        csv_bytes([[text, -1.5, "A1.10", "E5"]], decimal_comma=True).decode("utf-8-sig") == f"'{text};-1,5;A1.10;E5\r\n"
    )
