"""The editor in a real browser."""

import pytest
from builder import Buildup
from support import SAMPLE, hall, small_office

DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""


@pytest.fixture
def page(browser, serve):
    """Held to no console errors, and no request to anywhere else."""
    server, faults = serve(), []
    page = browser.new_page(viewport={"width": 1400, "height": 900})
    page.set_default_timeout(40_000)
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on(
        "request",
        lambda request: request.url.startswith((server.address, "data:", "blob:")) or faults.append(request.url),
    )
    page.goto(server.address)
    page.wait_for_selector("#welcome")
    yield page
    page.close()
    assert faults == []


def shown(page, version):
    page.wait_for_selector(f"body[data-shown^='{version} ']")
    return page.eval_on_selector_all(
        ".marker", "all => Object.fromEntries(all.map(each => [each.dataset.station, each.at]))"
    )


def test_from_a_dropped_model_to_a_downloaded_plan(page, cli):
    page.evaluate(DROP, ["office.ifc", SAMPLE.read_text("utf-8")])
    shown(page, 1)
    for typed in ("-1", "1,000"):
        page.fill("[name=redundancy]", typed)
        page.press("[name=redundancy]", "Enter")
        page.wait_for_selector(f"label:has([name=redundancy]) #refusal:has-text('{typed}')")
        page.wait_for_selector("[name=redundancy]:placeholder-shown")
    page.fill("[name=redundancy]", "2")
    page.press("[name=redundancy]", "Enter")
    before = shown(page, 2)
    assert "1 rule not met" in page.inner_text("#findings")

    name, heat = next(iter(before)), page.get_attribute("#heat", "href")
    page.hover(f"[data-station='{name}'] .halo")
    page.mouse.down()
    page.mouse.move(*(page.locator("#drawing").bounding_box()[key] + 420 for key in "xy"), steps=4)
    page.wait_for_selector(f"#heat:not([href='{heat}'])")
    assert page.is_visible("#permitted")
    page.mouse.up()
    dragged = shown(page, 3)
    assert dragged[name] != before[name]
    page.keyboard.press("Control+z")
    assert (shown(page, 4), page.get_attribute("#heat", "href")) == (before, heat)
    page.click("#redo")
    assert shown(page, 5) == dragged
    page.click("#plan")
    planned = shown(page, 6)
    assert planned[name] == dragged[name]

    dialogs = []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.type), dialog.accept()))
    page.reload()
    assert (shown(page, 6), dialogs, page.input_value("[name=redundancy]")) == (planned, ["beforeunload"], "2")
    page.click("#downloads summary")
    with page.expect_download() as download:
        page.click("[data-download=ifc]")
    download.value.save_as("planned.ifc")
    run = cli("evaluate", "planned.ifc")
    figures = page.locator("#findings b").all_inner_texts()
    assert (run.status, "All rules met" in figures) == (0, True)
    assert [
        each for each in [*figures, *page.locator("#findings p").all_inner_texts()[1:]] if each not in run.out
    ] == []


def test_a_refusal_leaves_the_page_usable_by_keyboard_and_names_stay_text(page):
    page.evaluate(DROP, ["notes.ifc", "not a model"])
    assert "notes.ifc" in page.inner_text("#refusal:visible")
    hostile = "<img src=x onerror=alert(1)>"
    page.evaluate(DROP, ["small.ifc", small_office(first_name=hostile).text().decode()])
    (name, (x, _)), *_ = shown(page, 1).items()
    box = page.locator("#base .room").bounding_box()
    page.mouse.click(box["x"] + 30, box["y"] + 30)
    page.wait_for_selector("#details table")
    assert hostile in page.inner_text("#details")
    assert page.locator("img").count() == 0
    page.focus(f"[data-station='{name}']")
    page.keyboard.press("ArrowLeft")
    assert shown(page, 2)[name][0] < x
    page.keyboard.press("Delete")
    assert shown(page, 3) == {}
    page.click("#compare")
    page.click("#curve button:has(b:text-is('4'))")
    shown(page, 4)
    assert "4 stations" in page.inner_text("#findings")


def test_no_edit_lands_on_a_stale_view_and_cancel_always_works(page):
    page.evaluate(DROP, ["small.ifc", small_office().text().decode()])
    before, held = shown(page, 1), []
    box = page.locator(".marker .halo").bounding_box()
    page.route("**/api/setting", lambda route: held.append(route))
    page.fill("[name=redundancy]", "2")
    page.press("[name=redundancy]", "Enter")
    page.click("#storeys button[aria-pressed=false]")
    asked = []
    page.on("request", lambda request: asked.append(request.url.rpartition("/")[2]))
    page.mouse.move(box["x"] + 10, box["y"] + 10)
    page.mouse.down()
    page.mouse.move(box["x"] + 90, box["y"] + 10, steps=3)
    page.mouse.up()
    for step in range(6):
        page.mouse.click(box["x"] + 60 + step, box["y"] + 40)
    page.wait_for_selector("#cancel")
    assert set(asked) <= {"progress"}
    held[0].continue_()
    shown(page, 2)
    page.click("#storeys button[aria-pressed=false]")
    assert shown(page, 2) == before


def test_a_guess_that_is_right_can_be_confirmed(page):
    model = hall(((5, 0), (5, 10), Buildup("Type 1", (("Unknown", 0.2),)), 3))
    page.evaluate(DROP, ["hall.ifc", model.text().decode()])
    shown(page, 1)
    assert "guessed" in page.inner_text("#checks")
    page.click("#types summary")
    page.click("#types .confirm")
    shown(page, 2)
    assert "guessed" not in page.inner_text("#checks") + page.inner_text("#types summary")


def test_the_page_needs_no_view_box_before_it_draws(page):
    """Firefox gives none until one is set."""
    page.evaluate("Object.defineProperty(document.getElementById('drawing'), 'viewBox', { value: { baseVal: null } })")
    page.evaluate(DROP, ["small.ifc", small_office().text().decode()])
    assert len(shown(page, 1)) == 1
    assert not page.is_visible("#refusal")
