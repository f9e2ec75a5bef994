from dataclasses import replace

import pytest
import shapely
from support import SAMPLE, building_of, default_plan, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters import write_report
from bim_bspo.adapters.outputs.report.sheet import Sheet

HOSTILE = "</script><img src=x onerror=alert(1)>\"'&{{ 7 }}"


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's report, and holds it to no errors, no dialogs and no requests."""
    page, events = browser.new_page(viewport={"width": 1400, "height": 1000}), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda happening: events.append(happening))
    page.on("request", lambda request: request.url.startswith("data:") or events.append(request.url))
    path = tmp_path / "report.html"

    def opened(result):
        write_report(result, path)
        page.goto(path.as_uri())
        return page

    yield opened
    page.close()
    assert events == [path.as_uri()]


def test_switching_storey_and_layer_and_selecting_a_room(show):
    page = show(
        plan(
            building_of(small_office(first_name=HOSTILE)),
            Settings(pins=[{"x": 8, "y": 3, "z": 6.2}], stations=1, fade_margin_db=0),
        )
    )
    assert "Every room covered" in page.inner_text("header")
    page.click("text=Level 1 >> visible=true")
    assert page.inner_text("figure:visible h2").startswith("Level 1")
    assert page.is_visible("figure:visible image")
    page.click("button:has-text('Battery life')")
    assert not page.is_visible("figure:visible image")
    assert "years" in page.inner_text("figure:visible .legend:visible")
    page.click("button:has-text('Level 0')")
    page.click("[data-room='0']")
    details = page.inner_text("#details")
    for expected in (HOSTILE, "Served by BS-01, on Level 1", "Distance", "Slab: Concrete slab 250"):
        assert expected in details
    assert page.locator("img").count() == 0


def test_zooming_and_panning_keep_the_scale_bar_true(show):
    page = show(plan(building_of(small_office())))
    room = page.locator("[data-room='1']")
    for _ in range(3):
        bar = page.locator("figure:visible .scale path").evaluate("bar => bar.getBoundingClientRect().width")
        metres = float(page.locator("figure:visible .scale text").last.text_content().split()[0])
        assert room.evaluate("room => room.getBoundingClientRect().width") / bar * metres == pytest.approx(
            6.8, rel=0.02
        )
        page.click("[aria-label='Zoom in']")
    before = room.bounding_box()["x"]
    page.mouse.move(500, 500)
    page.mouse.down()
    page.mouse.move(600, 500, steps=3)
    page.mouse.up()
    assert room.bounding_box()["x"] - before == pytest.approx(100, abs=1)


def test_in_print_every_storey_shows_and_no_labels_overlap(show):
    page = show(default_plan(SAMPLE))
    page.emulate_media(media="print")
    assert page.locator("figure:visible").count() == 3
    corners = (
        "all => all.map(each => "
        "{ const box = each.getBoundingClientRect(); return [box.left, box.top, box.right, box.bottom] })"
    )
    labels = [shapely.box(*each).buffer(-0.5) for each in page.locator(".view text:visible").evaluate_all(corners)]
    assert len(labels) > 59
    assert shapely.union_all(labels).area == pytest.approx(sum(label.area for label in labels))


def test_a_turned_site_is_drawn_square_with_north_turned_to_match():
    site = plan(building_of(small_office(site_direction=(0.8, 0.6)))).site
    sheet = Sheet.fitting(site)
    drawn = sheet.shape(site.rooms[0].room.footprint)
    assert drawn.area == pytest.approx(drawn.envelope.area)
    assert sheet.north_deg(0.0) == 36.9


def test_it_opens_where_the_stations_are_and_those_elsewhere_look_different(show):
    page = show(plan(building_of(small_office()), Settings(pins=[{"x": 8, "y": 3, "z": 6.2}], stations=1)))
    assert "1 station to install" in page.inner_text("figure:visible h2")
    assert page.locator("figure:visible .plan path.station").count() == 1
    page.click("button:has-text('Level 0')")
    assert "No station to install on this storey. It is served by BS-01 on Level 1" in page.inner_text("figure:visible")
    assert page.locator("figure:visible .plan path.station").count() == 0
    assert "BS-01 is above" in page.text_content("figure:visible .elsewhere-name")


def test_checks_come_first_and_the_proof_last(show):
    result = plan(replace(building_of(small_office()), slabs=()), Settings(max_floors_crossed=0))
    page = show(result)
    for media in ("screen", "print"):
        page.emulate_media(media=media)
        tops = [page.locator(part).bounding_box()["y"] for part in (".checks", ".findings", "#plans", "#engineers")]
        assert tops == sorted(tops)
    header = page.inner_text("header")
    assert all(part in header for part in (result.checks[0].message, "No link crosses a floor", "not calibrated"))
    assert "of the best" not in header
    assert "of the best" in page.inner_text("#engineers")


def test_on_a_phone_the_page_fits_and_the_cables_have_a_layer(show):
    page = show(plan(building_of(small_office(first_name="Server room")), Settings(max_floors_crossed=0)))
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("figure:visible .station-name").first.bounding_box()["height"] > 10
    assert not page.is_visible("figure:visible .plan path.comms")
    page.click("button:has-text('Cables')")
    assert page.is_visible("figure:visible .plan path.comms")
