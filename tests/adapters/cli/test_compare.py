import json
from dataclasses import replace
from pathlib import Path

import pytest
from support import ROOT, building_of, save, small_office

from bim_bspo import InputError, Settings, comparing, planning
from bim_bspo.adapters.editor.engine import Engine
from bim_bspo.adapters.outputs.advice import advice, advice_text
from bim_bspo.adapters.outputs.comparison import option_row, remarks, verdicts
from bim_bspo.comparing import compare, options
from bim_bspo.model.building import Device
from bim_bspo.tables.radios import PROFILES

SHARED_KEYS = ("radio", "mesh", "covered", "connected_share", "shortest_battery_years", "battery_capacity_mah", "cost")
CONFIG = '[[zones]]\nrooms = ["003"]\nfade_margin_db = 20\n[prices]\nstation = 450\nrouter = 40'


def by_name(**values):
    return {each.name: each for each in options(Settings(**values))}


def test_each_row_is_the_plan_that_its_option_gives(cli):
    save(small_office(first_name="Server room"))
    Path("s.toml").write_text(CONFIG)
    rows = cli("compare", "model.ifc", "--config", "s.toml", "--json", "-").json["options"]
    assert [row["name"] for row in rows] == [*PROFILES, "thread", "zigbee"]
    assert [(row["gateways"], row["routers"] > 0) for row in rows[-2:]] == [(1, True)] * 2
    assert [path.name for path in Path().glob("*.ifc")] == ["model.ifc"]
    for row in rows:
        choice = "--mesh" if row["mesh"] else "--radio"
        alone = cli("plan", "model.ifc", "--config", "s.toml", choice, row["name"], "--json", "-").json
        assert {key: row[key] for key in SHARED_KEYS} == {key: alone[key] for key in SHARED_KEYS}
        roles = [each["role"] for each in alone["stations"]]
        assert (row["gateways"], row["routers"]) == (roles.count("gateway"), roles.count("router"))
        assert row["cable_m"] == pytest.approx(sum(each["cable_m"] or 0 for each in alone["stations"]), abs=0.5)


def test_a_radio_that_cannot_cover_or_is_refused_is_a_row(cli):
    save(small_office(first_name="<img src=x>"))
    Path("s.toml").write_text("stations = 1\nreport_interval_s = 1")
    run = cli("compare", "model.ifc", "--config", "s.toml", "--json", "c.json", "--report", "c.html")
    rows = {row["name"]: row for row in json.loads(Path("c.json").read_bytes())["options"]}
    assert (run.status, rows["lorawan-us915"]["covered"]) == (0, True)
    assert (rows["wifi"]["covered"], rows["wifi"]["gateways"], rows["wifi"]["reason"]) == (False, 1, None)
    assert (rows["lorawan"]["covered"], rows["lorawan"]["gateways"]) == (False, None)
    page = Path("c.html").read_text("utf-8")
    for text in (" ".join(run.out.split()), page):
        assert all(words in text for words in ("breaks the duty cycle", "not covered", "no battery", "not priced"))
    assert "<img" not in page


def test_a_bug_is_not_hidden_in_a_row(monkeypatch):
    def plan_of(problem, progress):
        if problem.settings.radio == "ble":
            raise KeyError("a bug")
        return planning.plan_of(problem, progress)

    monkeypatch.setattr(comparing, "plan_of", plan_of)
    with pytest.raises(KeyError, match="a bug"):
        compare(building_of(small_office()), Settings())


def test_the_advice_follows_from_the_figures():
    compared = {each.name: each for each in compare(building_of(small_office()), Settings())}

    def changed(name, prices=None, **of_each_area):
        plan = compared[name].plan
        areas = tuple(replace(each, **of_each_area) for each in plan.areas)
        plan = replace(plan, areas=areas, settings=replace(plan.settings, prices=prices or {}))
        return compared[name]._replace(plan=plan)

    def advised(*options):
        return advice(options).option.name

    good = {"connect_probability": 0.995, "battery_years": 8.0}
    lora, star = changed("lorawan", **good), changed("802.15.4", **good)
    assert advice([star, lora]).text == (
        "Pick LoRaWAN, Europe: it covers with 1 station, 99.50% should connect, a battery lasts 8.0 years, and no "
        "option that does about as well needs fewer stations; but its range is poorly validated, so try it on site "
        "first, or else pick 802.15.4, with 2 stations."
    )
    for fault in ({"covered": False}, {"connect_probability": 0.98}, {"battery_years": 3.0}):
        assert advised(changed("lorawan", **good | fault), star) == "802.15.4"
    assert advised(changed("lorawan", **good | {"connect_probability": 0.99, "battery_years": 4.5}), star) == "lorawan"
    for router_price, cheapest in ((40, "thread"), (900, "802.15.4")):
        prices = {"station": 450, "router": router_price}
        assert advised(*(changed(name, prices, **good) for name in ("802.15.4", "thread"))) == cheapest
    unpriced_routers = [changed(name, {"station": 450}, **good) for name in ("802.15.4", "thread")]
    assert "needs fewer stations" in advice(unpriced_routers).text
    assert advice([changed("ble", covered=False)]).option is None
    assert advice_text([lora, changed("lorawan-us915", **good)]).endswith("In the Americas, pick LoRaWAN, Americas.")
    assert advice_text([star]) == advice([star]).text


def test_the_table_the_page_and_the_editor_give_the_same_advice(cli):
    path = save(small_office())
    run = cli("compare", path, "--report", "c.html")
    editor = Engine(lambda stage: None)
    regions = editor.radios(editor.open(path, (), {}).document)["regions"]
    text = regions["Europe"]["advice"]
    assert (text.startswith("Pick "), text in run.out, text in Path("c.html").read_text("utf-8")) == (True,) * 3
    europe, americas = ({row["name"] for row in each["rows"]} for each in regions.values())
    assert (europe - americas, americas - europe) == ({"lorawan", "enocean"}, {"lorawan-us915", "enocean-902"})


def test_it_fails_only_if_every_option_does(cli):
    save(small_office())
    Path("s.toml").write_text("stations = 1\nmax_range_m = 2")
    assert cli("compare", "model.ifc", "--config", "s.toml").status == 3
    assert cli("compare", "model.ifc", "--report", "model.ifc").status == 2
    with pytest.raises(InputError, match="No room has a ceiling"):
        compare(building_of(small_office()), Settings(no_mount_rooms=["*"]))


def test_a_calibration_holds_in_its_own_band_alone():
    found = by_name(calibrated_mhz=2440, calibrated_propagation="paths", reference_loss_db=48, scatter_db=4)
    assert [found[name].settings.reference_loss_db for name in ("wifi", "thread")] == [48, 48]
    assert found["enocean"].settings == Settings(radio="enocean")
    assert (found["wifi"].notes, "2440 MHz" in found["enocean"].notes[0]) == ((), True)


def test_readings_and_channels_stay_with_their_radio():
    pin = {"x": 8, "y": 3, "z": 2.7}
    found = by_name(radio="wifi", readings=[{"room": "001"}], pins=[pin | {"channel": 6}])
    assert (len(found["wifi"].settings.readings), found["wifi"].settings.pins[0].channel) == (1, 6)
    assert (found["ble"].settings, len(found["ble"].notes)) == (Settings(radio="ble", pins=[pin]), 2)


def test_a_cell_holds_for_the_radios_that_it_can_drive():
    def cells(**values):
        found = by_name(**values)
        return [found[name].settings.changes().get("battery_capacity_mah") for name in ("ble", "lorawan", "enocean")]

    assert cells(battery_capacity_mah=600) == [600, None, None]
    assert cells(battery_capacity_mah=3000) == [3000, 3000, None]
    assert cells(battery_capacity_mah=600, radio="lorawan") == [600, 600, None]


def test_a_users_radio_is_one_more_row_and_a_star_has_no_mesh():
    own = replace(PROFILES["ble"], validation=None)
    found = by_name(radio=own, mesh="zigbee", gateways=2)
    assert list(found)[:3] == ["ble (your own)", "802.15.4", "ble"]
    assert "not checked" in found["ble (your own)"].validation
    assert (found["ble"].settings, found["thread"].settings) == (
        Settings(radio="ble"),
        Settings(radio=own, mesh="thread", gateways=2),
    )
    assert by_name(radio=own)["thread"].settings == Settings(mesh="thread")


def test_the_models_access_points_do_not_serve_another_band():
    own = Device("AP", None, (8.0, 3.0, 2.7), is_pinned=True, is_ours=False)
    building = replace(building_of(small_office()), devices=(own,))
    found = {each.name: each for each in compare(building, Settings(radio="wifi", access_points=["AP"]))}
    assert [all(each.is_ours for each in found[name].plan.stations) for name in ("wifi", "lorawan")] == [False, True]
    assert "Check that they have this radio" in remarks(found["ble"])[-1]


def test_no_option_is_cheapest_for_want_of_a_price():
    compared = compare(building_of(small_office()), Settings(prices={"station": 450, "router": 40}))
    assert next(verdicts(compared))[:2] == ("Lowest cost", "at least 450.00")
    assert option_row(compared[0])[2] == "not routed"
    unpriced = [each._replace(plan=replace(each.plan, settings=Settings(prices={"sensor": 1}))) for each in compared]
    assert next(verdicts(unpriced)).topic == "Fewest stations"


def test_the_one_cell_that_release_2_stored_for_every_radio_is_not_compared(cli):
    stored = (ROOT / "tests" / "data" / "release2_plan.ifc").read_bytes()
    save(stored.replace(b'"radio": "ble"', b'"radio": "wifi"'))
    assert cli("evaluate", "model.ifc", "--json", "-").json["report_interval_s"] == 60
    rows = {row["name"]: row for row in cli("compare", "model.ifc", "--json", "-").json["options"]}
    assert (rows["wifi"]["battery_capacity_mah"], rows["enocean"]["report_interval_s"]) == (1500, 900)
