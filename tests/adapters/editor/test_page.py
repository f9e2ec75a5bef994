"""The editor in a real browser."""

import json
from pathlib import Path

import pytest
from builder import CONCRETE, Builder, Buildup, Opening
from shapely import box
from support import small_office

DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""

CUT_OFF = """() => [...document.querySelectorAll("#editor *")].filter((each) => {
    if (each.closest("svg, datalist, option") || !each.checkVisibility() || !each.innerText?.trim()) return false;
    const [style, { left, right }] = [getComputedStyle(each), each.getBoundingClientRect()];
    const isTooTall = each.scrollHeight > each.clientHeight + 1 && !["visible", "auto"].includes(style.overflowY);
    const isTooWide = style.display !== "inline" && each.scrollWidth > each.clientWidth + 1;
    return isTooTall || isTooWide || left < 0 || right > innerWidth;
}).map((each) => each.outerHTML.slice(0, 200))"""

COVERED_LABELS = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const meet = (one, other) => {
        const [a, b] = [one.getBoundingClientRect(), other.getBoundingClientRect()];
        const shared = (low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
        return shared("left", "right") > 1 && shared("top", "bottom") > 1;
    };
    const isCovered = (text) => all(".marker, .badge").some((marker) => meet(text, marker));
    return all("#drawing text").filter(isCovered).map((each) => each.textContent);
}"""


def laboratories():
    """Eight rooms in a row, too long for one station, between walls whose material is a guess."""
    model = Builder("Laboratories")
    storey = model.add_storey("Ground", 0.0)
    model.slab(storey, box(0, 0, 56, 7))
    model.slab(model.add_storey("Roof", 3.2), box(0, 0, 56, 7), kind="ROOF")
    for place, name in enumerate(["Server room", "Office", "Lab", "Lab", "Office", "Office", "Office", "Store"]):
        model.room(storey, f"10{place}", name, box(7 * place + 0.1, 0.1, 7 * place + 6.9, 6.9), height_m=2.9)
        buildup = Buildup("Type 1", (("Unknown", 0.2),)) if place else CONCRETE
        model.wall(storey, (7 * place, 0), (7 * place, 7), buildup, 3, Opening((7 * place, 1 + 5 * (place % 2))))
    for start, end in [((0, 0), (56, 0)), ((56, 0), (56, 7)), ((56, 7), (0, 7))]:
        model.wall(storey, start, end, CONCRETE, 3)
    return model.text().decode()


@pytest.fixture
def page(browser, serve):
    """Held to no console errors, and no request to anywhere else."""
    server, faults = serve(), []
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(60_000)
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
    """Waits for that version to be drawn, and gives the place of each station on it."""
    page.wait_for_selector(f"body[data-shown^='{version} ']")
    return page.eval_on_selector_all(
        ".marker", "all => Object.fromEntries(all.map(each => [each.dataset.key, JSON.parse(`[${each.dataset.at}]`)]))"
    )


def middle(page, selector):
    found = page.locator(selector).first.bounding_box()
    return found["x"] + found["width"] / 2, found["y"] + found["height"] / 2


def room(page, number):
    return middle(page, f".room-label:has-text('{number}')")


def typed(page, name, text):
    page.fill(f".step [name='{name}']", text)
    page.press(f".step [name='{name}']", "Enter")


def holds_its_layout(page):
    plan = page.locator("#drawing").bounding_box()
    assert plan["width"] * plan["height"] >= 0.6 * 1280 * 720
    assert page.locator("#verdict").bounding_box()["height"] < 45
    assert (page.evaluate(CUT_OFF), page.evaluate(COVERED_LABELS)) == ([], [])


def downloaded(page, kind, name):
    with page.expect_download() as download:
        page.click(f"[data-download={kind}]")
    download.value.save_as(name)


def test_a_network_is_designed_mended_and_handed_over_and_the_command_line_agrees(page, cli):
    Path("labs.ifc").write_text(laboratories(), "utf-8")
    page.evaluate(DROP, ["labs.ifc", laboratories()])
    shown(page, 1)
    assert ("1 doubt" in page.inner_text("#verdict"), page.is_visible("#checks .doubt")) == (True, True)
    holds_its_layout(page)
    guess = page.locator("#rests-on > article", has_text="Type 1")
    guess.locator(".show").click()
    page.wait_for_selector("#marked[d^=M]")
    assert page.get_attribute("#marked", "d").count("M") == 7
    guess.locator(".confirm").click()
    shown(page, 2)
    assert ("No doubts" in page.inner_text("#verdict"), "Set by you" in guess.inner_text()) == (True, True)

    page.mouse.click(*room(page, "102"))
    page.wait_for_selector("#details h2:text-is('Lab 102')")
    page.keyboard.down("Shift")
    page.mouse.click(*room(page, "103"))
    page.keyboard.up("Shift")
    page.wait_for_selector("#details h2:text-is('2 rooms')")
    page.click("#details summary:text('Make a zone')")
    page.fill("#zone [name=fade_margin_db]", "12")
    holds_its_layout(page)
    page.click("#zone button")
    shown(page, 3)
    assert page.locator(".room-label:has-text('Zone 1')").count() == 2
    typed(page, "prices.station", "450")
    typed(page, "prices.router", "40")
    shown(page, 5)

    page.click("#compare-radios")
    row = page.locator("#radios tbody:has([data-option=thread]) td").all_inner_texts
    page.wait_for_selector("#radios[open]", timeout=300_000)  # the first mesh compiles its loops
    stations, _, connected, _, cost, *_ = row()
    holds_its_layout(page)
    page.click("[data-option=thread]")
    meshed = shown(page, 6)
    verdict = page.locator("#verdict button").all_inner_texts()
    assert [each.lower() for each in verdict] == [
        "thread mesh",
        stations,
        f"{connected} should connect",
        cost,
        "no doubts",
    ]
    assert page.locator("#routes .hop").count() == len(meshed) - 1 > 0

    router = page.locator(".marker[aria-label*=router]").first.get_attribute("data-key")
    gateway = page.get_attribute(".marker[aria-label*=gateway]", "data-key")
    home, far = middle(page, f".marker[data-key='{router}']"), room(page, "107" if meshed[gateway][0] < 500 else "100")
    for version, (start, end) in enumerate([(home, far), (None, home)], 7):
        page.mouse.move(*(start or middle(page, f".marker[data-key='{router}']")))
        page.mouse.down()
        page.mouse.move(*end, steps=3)
        page.wait_for_selector(
            f".dragging .marker[data-key='{router}'] .struck", state="attached" if start else "detached"
        )
        page.wait_for_selector("#permitted")
        assert page.evaluate(COVERED_LABELS) == []
        page.mouse.up()
        shown(page, version)
        assert ("cut off" in page.inner_text("#verdict")) == ("cut off" in page.text_content("#labels")) == bool(start)
        holds_its_layout(page)
    assert page.locator("#routes .hop").count() == len(meshed) - 1

    page.evaluate(DROP, ["site.csv", "room;rssi_dbm\n107;not heard\n101;-62"])
    installed = shown(page, 9)
    assert (page.locator("#badges .silent").count(), page.locator("#badges .heard").count()) == (1, 1)
    assert "not covered" in page.inner_text("#verdict")
    holds_its_layout(page)
    page.click("#mend")
    mended = shown(page, 10)
    assert mended.items() > installed.items()
    assert ("Mend" in page.inner_text("#tools"), page.locator("#tools .main, #mend").count()) == (False, 0)
    assert all(name in page.inner_text("#readings > p") for name in mended.keys() - installed.keys())

    for kind, name in (("settings", "s.toml"), ("json", "shown.json"), ("ifc", "mended.ifc")):
        downloaded(page, kind, name)
    verdict = page.locator("#verdict button").all_inner_texts()
    page.click("#verdict button >> nth=1")
    holds_its_layout(page)
    run = cli("plan", "labs.ifc", "--config", "s.toml", "--json", "again.json")
    assert (run.status, len(verdict), verdict[1] in run.out, verdict[3] in run.out) == (0, 5, True, True)
    assert verdict[4].startswith("!1 silent")
    assert [each for each in page.locator("#findings article b").all_inner_texts() if each not in run.out] == []
    result, again = (json.loads(Path(name).read_bytes()) for name in ("shown.json", "again.json"))
    scored = cli("evaluate", "mended.ifc", "--json", "-").json
    for key in ("id", "global_id", "x", "y", "z", "channel", "role", "network"):
        assert [[each[key] for each in one["stations"]] for one in (again, scored)] == 2 * [
            [each[key] for each in result["stations"]]
        ]
    assert (again["cost"], again["connected_share"]) == (result["cost"], pytest.approx(result["connected_share"]))


def test_what_is_lit_can_be_put_out_and_a_radios_doubt_is_shown(page):
    page.evaluate(DROP, ["labs.ifc", laboratories()])
    shown(page, 1)

    def escape_from_a_field():
        page.click("[data-step=needs]")
        page.press("[name=redundancy]", "Escape")

    for put_out in (lambda: page.click("#checks .show"), lambda: page.click("#lit button"), escape_from_a_field):
        page.click("#checks .show:text('Show')")
        page.wait_for_selector("#marked[d^=M]")
        holds_its_layout(page)
        put_out()
        assert (page.get_attribute("#marked", "d"), page.is_visible("#lit")) == ("", False)

    page.click("#compare-radios")
    page.wait_for_selector("#radios[open]", timeout=300_000)
    for region, other in (("the Americas", "Europe"), ("Europe", "Americas")):
        page.select_option("#region", region)
        assert other not in page.inner_text("#radios table")
    advised = page.get_attribute("#radios .main", "aria-label")
    assert page.inner_text("#advice").startswith(f"{advised}: ")
    page.click("#radios tbody:has([data-option=ble]) .show")
    page.wait_for_selector("#marked[d^=M]")
    assert ("Type 1" in page.inner_text("#lit"), page.is_visible("#radios")) == (True, False)
    page.click("#lit button:text('Back')")
    page.wait_for_selector("#radios[open]")


def test_the_first_load_says_what_is_happening_and_a_pick_ends_on_a_station(page):
    held = []
    page.route("**/api/state", lambda route: held.append(route))
    page.reload()
    page.wait_for_selector("#cancel")
    assert "reads the model" in page.inner_text("#opening")
    held[0].continue_()
    page.evaluate(DROP, ["small.ifc", small_office().text().decode()])
    shown(page, 1)
    for version, level in ((2, "0"), (4, "1")):
        page.select_option("#level", level)
        page.click("[data-step=needs]")
        page.click("#compare-radios")
        page.click("[data-option^=lorawan]", timeout=300_000)
        assert list(shown(page, version)) == ["BS-01"]
        page.click("#undo")
        shown(page, version + 1)
    page.click("[data-step=design]")
    assert page.eval_on_selector("#station-list .id", "id => getComputedStyle(id).whiteSpace") == "nowrap"


def test_it_works_by_keyboard_alone_and_names_stay_text(page):
    page.evaluate(DROP, ["notes.ifc", "not a model"])
    assert "notes.ifc" in page.inner_text("#message .refusal")
    hostile = "<img src=x onerror=alert(1)>"
    page.evaluate(DROP, ["a long name, " * 6 + ".ifc", small_office(first_name=hostile).text().decode()])
    (name, (x, _)), *_ = shown(page, 1).items()
    keys = page.keyboard

    def tab_to(selector):
        for _ in range(60):
            keys.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to(".marker")
    keys.press("ArrowLeft")
    assert shown(page, 2)[name][0] < x
    keys.press("p")
    shown(page, 3)
    assert "The planner may move it" in page.inner_text("#details")
    keys.press("Delete")
    assert shown(page, 4) == {}
    keys.press("Control+z")
    assert list(shown(page, 5)) == [name]

    keys.press("f")
    keys.type("img\n")
    assert (hostile in page.inner_text("#details h2"), page.locator("img").count()) == (True, 0)
    tab_to("#zones .row button")
    keys.press("a")
    keys.press("Enter")
    assert len(shown(page, 6)) == 2
    page.wait_for_selector("#details h2 .id:text-is('BS-03')")
    assert hostile in page.inner_text("#details")
    for key, scene in (("m", "0 chance false"), ("PageUp", "1 chance false"), ("s", "1 chance true")):
        keys.press(key)
        page.wait_for_selector(f"body[data-shown='6 {scene}']")
    assert "BS-03" in page.text_content("#stack")
    keys.press("s")
    keys.press("3")
    tab_to("#compare")
    keys.press("Enter")
    page.wait_for_selector("#numbers .picks")
    tab_to("#numbers button:last-child")
    count = page.evaluate("document.activeElement.firstChild.textContent")
    keys.press("Enter")
    shown(page, 7)
    assert page.inner_text("#verdict button >> nth=1") == f"{count} stations"
    for step in "1234":
        keys.press(step)
        page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
        holds_its_layout(page)


def test_no_edit_is_lost_or_lands_on_a_stale_view_and_cancel_always_works(page):
    page.evaluate(DROP, ["small.ifc", small_office().text().decode()])
    before, held = shown(page, 1), []
    page.click("[data-step=needs]")
    for text in ("-1", "1,000"):
        typed(page, "redundancy", text)
        page.wait_for_selector(f".field:has([name=redundancy]) .refusal:has-text('{text}')")
        page.wait_for_selector("[name=redundancy]:placeholder-shown")
    x, y = middle(page, ".marker")
    page.route("**/api/setting", lambda route: held.append(route))
    typed(page, "redundancy", "2")
    page.fill(".step [name=reliability]", "90")
    asked = []
    page.on("request", lambda request: asked.append(request.url.rpartition("/")[2]))
    page.evaluate("document.querySelector('[aria-label=\"Storey above\"]').click()")
    page.wait_for_selector("#cancel")
    held[0].continue_()
    shown(page, 2)
    assert page.input_value(".step [name=reliability]") == "90"

    page.press(".step [name=reliability]", "Enter")
    page.click("[aria-label='Storey below']")
    asked.clear()
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 80, y, steps=3)
    page.mouse.up()
    for step in range(6):
        page.mouse.click(x + 60 + step, y + 30)
    page.wait_for_selector("#cancel")
    assert set(asked) <= {"progress"}
    held[1].continue_()
    assert shown(page, 3) == before

    dialogs = []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.type), dialog.accept()))
    page.reload()
    assert (shown(page, 3), dialogs) == (before, ["beforeunload"])
    page.click("[data-step=needs]")
    assert page.input_value(".step [name=redundancy]") == "2"
