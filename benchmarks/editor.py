"""How quickly the editor's heatmap follows a drag: python benchmarks/editor.py

It times, in Chromium, from a move of the pointer to the first frame after the heatmap has changed.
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
        .observe(document.getElementById("heat"), { attributeFilter: ["href"] });
}"""


def delays_ms(page: Page, model: Path) -> list[float]:
    command = [*COMMAND, "open", model, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            page.goto(server.stdout.readline())
            page.locator(".marker .halo").first.hover(timeout=1_200_000)
            box = page.locator("#base .room").bounding_box()
            page.evaluate(WATCH)
            page.mouse.down()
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
            found = delays_ms(browser.new_page(viewport={"width": 1400, "height": 900}), model)
            yield label, f"{statistics.median(found):.0f} ms", f"{max(found):.0f} ms"


if __name__ == "__main__":
    run({"drags": drags})
