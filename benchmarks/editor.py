"""How quickly the editor's heatmap follows a drag: python benchmarks/editor.py

It times, in Chromium, from a move of the pointer to the first frame after the map, the routes and the labels have
been drawn again.
"""

import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

from common import COMMAND, Rows, corpus_model, run
from layouts import tower
from playwright.sync_api import Page, sync_playwright

WATCH = """() => {
    window.delays = [];
    addEventListener("pointermove", () => (window.movedAt = performance.now()), true);
    new MutationObserver(() => requestAnimationFrame(() => delays.push(performance.now() - movedAt)))
        .observe(document.getElementById("labels"), { childList: true });
}"""


def delays_ms(page: Page, model: Path, config: Path) -> list[float]:
    command = [*COMMAND, "open", model, "--config", config, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            page.goto(server.stdout.readline())
            page.wait_for_selector("body[data-shown^='1 ']", timeout=1_200_000)
            page.locator(".marker .halo").last.hover()
            box = page.locator("#base .room").bounding_box()
            page.mouse.down()
            page.evaluate(WATCH)
            for step in range(1, 21):
                page.mouse.move(
                    box["x"] + box["width"] * step / 21, box["y"] + box["height"] * (0.3 + 0.2 * (step % 3))
                )
                while page.evaluate("delays.length") < step:
                    page.wait_for_timeout(50)
            return page.evaluate("delays")
        finally:
            server.terminate()


def drags() -> Rows:
    yield "20 moves of a station", "Median", "Slowest"
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        (large := Path(folder, "tower.ifc")).write_bytes(tower(3000).text())
        for label, model in (("`office_a`", corpus_model("office_a")), ("Tower, 3,000 rooms", large)):
            for network, mesh in (("star", "none"), ("Thread mesh", "thread")):
                (config := Path(folder, "settings.toml")).write_text(f'mesh = "{mesh}"', "utf-8")
                found = delays_ms(browser.new_page(viewport={"width": 1400, "height": 900}), model, config)
                yield f"{label}, {network}", f"{statistics.median(found):.0f} ms", f"{max(found):.0f} ms"


if __name__ == "__main__":
    run({"drags": drags})
