import io
import math
from dataclasses import replace
from pathlib import Path

import pytest
from pypdf import PdfReader
from support import building_of, save, small_office

from bim_bspo import InputError, Settings, plan
from bim_bspo.adapters.editor.form import form_fields, with_typed
from bim_bspo.adapters.outputs.cost import cost_json
from bim_bspo.adapters.outputs.findings import findings, headline
from bim_bspo.adapters.outputs.materials import bill_note, bill_of_materials
from bim_bspo.costs.bill import battery_changes

PRICES = {"station": 450, "router": 30, "sensor": 60, "cable_per_m": 2, "switch_port": 25, "battery_change": 12}


def planned(first_name="Server room", **options):
    return plan(building_of(small_office(first_name=first_name)), Settings(stations=2, **options))


def cost_finding(result):
    return next((each for each in headline(result) if each.topic == "Cost"), None)


def test_the_total_is_that_of_every_item():
    result = planned(prices=PRICES, currency="EUR", battery_capacity_mah=60)
    sensors, cable_m = sum(each.sensors for each in result.areas), sum(each.cable_m for each in result.stations)
    assert battery_changes(result) >= sensors
    cost = cost_json(result)
    assert cost["total"] == pytest.approx(950 + 60 * sensors + 2 * cable_m + 12 * battery_changes(result), abs=0.11)
    assert (cost["left_out"], bill_note(result)) == ([], "")
    assert cost_finding(result).figure == bill_of_materials(result)[-1][-1] == f"{cost['total']:,.2f} EUR"


def test_batteries_are_changed_area_by_area_and_never_in_a_harvester():
    result = planned()
    lives = [(1, 12.0), (2, 10.0), (3, 9.9), (5, 3.0)]
    areas = tuple(replace(result.areas[0], sensors=sensors, battery_years=years) for sensors, years in lives)
    assert battery_changes(replace(result, areas=areas)) == 3 * 1 + 5 * 3
    assert battery_changes(replace(planned(radio="enocean"), areas=areas)) == 0


def test_no_price_is_invented():
    result = planned()
    cost = cost_json(result)
    assert (cost["total"], cost_finding(result)) == (None, None)
    assert cost["items"][0] == {"item": "station", "quantity": 2, "price": None}


def test_a_total_says_what_it_leaves_out():
    result = planned("Office", product_price=100, prices={"cable_per_m": 2, "sensor": 0}, radio="enocean")
    assert cost_json(result)["left_out"] == ["switch_port", "cable_per_m"]
    assert cost_finding(result).figure == "At least 200.00"
    assert bill_note(result) == "The total leaves out: switch ports (no price), cable (not routed)."


@pytest.mark.parametrize(
    ("prices", "words"),
    [({"stations": 1}, "'station'"), ({"sensor": -1}, "prices.sensor"), ({"currency": "EUR"}, "Move it"), (5, "table")],
)
def test_bad_prices_are_refused(prices, words):
    with pytest.raises(InputError, match=words):
        Settings(prices=prices)


def test_a_station_has_one_price(cli):
    save(small_office())
    Path("s.toml").write_text("product_price = 400\n[prices]\nstation = 450")
    run = cli("plan", "model.ifc", "--config", "s.toml")
    assert (run.status, "two prices" in run.err, Path("model.bspo.ifc").exists()) == (2, True, False)
    assert Settings(product_price=450, prices={"station": 450}).unit_prices() == {"station": 450}


def test_prices_replace_a_stored_one_and_are_stored_in_turn(cli):
    save(small_office())
    Path("old.toml").write_text("product_price = 400")
    Path("new.toml").write_text('currency = "<b>"\n[prices]\nstation = 451\nsensor = 60')
    cli("plan", "model.ifc", "--config", "old.toml", "-o", "a.ifc")
    assert cli("plan", "a.ifc", "--config", "new.toml", "-o", "b.ifc", "--json", "b.json").status == 0
    assert "'Price',$,IFCREAL(451." in Path("b.ifc").read_text()
    for source in (["b.ifc"], ["model.ifc", "--pins", "b.json"]):
        result = cli("evaluate", *source, "--json", "-", "--report", "r.html", "--pdf", "r.pdf").json
        assert result["settings"]["prices"] == {"station": 451, "sensor": 60}
    assert "451.00 &lt;b&gt;" in Path("r.html").read_text("utf-8")
    cover = PdfReader(io.BytesIO(Path("r.pdf").read_bytes())).pages[0].extract_text()
    assert all(words in cover for words in ("451.00 <b>", "Cost: At least", "The total leaves out"))


def test_prices_pass_through_the_editors_form_and_change_no_search():
    settings = Settings(prices=PRICES)
    assert "prices" not in [each["name"] for each in form_fields(settings)]
    assert with_typed(settings.changes(), "redundancy", "2")["prices"] == PRICES
    assert settings.for_the_search() == {}


def test_the_cost_says_what_sensors_at_full_power_would_add():
    result = plan(building_of(small_office()), Settings(radio="lorawan", prices={"station": 450, "battery_change": 12}))
    changes = math.ceil(10 / result.full_power_battery_years) - 1
    assert (changes, min(link.battery_years for link in result.areas) > 10) == (2, True)
    assert f"add {6 * changes * 12}.00 in batteries" in " ".join(each.detail for each in findings(result))
