"""From a key press to the new picture, in JupyterLab in Chromium."""

import statistics
import tempfile
from pathlib import Path

import psutil

from simlib import demos

from ..browser import jupyter
from .chapters import ROOT
from .timing import against, header, row

CASES = [("explorer", "size"), ("explorer", "zoom"), ("inversion", "step"), ("inversion", "size")]
CASES += [("rejection", "bound_slider"), ("rejection", "size")]
PRESSES = 20
# Resolves with the time from the next key press until a new picture in `area` has been decoded.
STOPWATCH = """area => { window.lap = new Promise((done, fail) => {
    setTimeout(() => fail(new Error("no new picture came")), 30000);
    const old = area.querySelector("img").src;
    document.addEventListener("keydown", () => {
        const start = performance.now();
        new MutationObserver((_, observer) => {
            const img = area.querySelector("img");
            if (!img || img.src == old) return;
            observer.disconnect();
            img.decode().then(() => done(performance.now() - start), fail);
        }).observe(area, {subtree: true, childList: true, attributeFilter: ["src"]});
    }, {once: true, capture: true});
}); }"""


def key_to_picture():
    if jupyter.find_chromium() is None:
        print("Skipped: there is no Chromium on PATH.")
        return
    header("Demo and slider", "Ours, ms", "`interact`, ms", "Ratio", "Target")
    with tempfile.TemporaryDirectory() as home, jupyter.chromium() as browser:
        jupyter.show_every_cell(home)
        options = ["lab", Path(home, "course"), *jupyter.QUIET_LAB, *jupyter.ROOT]
        with jupyter.server(options, home) as url:
            page = jupyter.offline_page(browser, 1280, 1400)
            page.unroute_all()  # passing each request through Python would be timed too
            for name, slider in CASES:
                ours, peer = _measure(page, url, Path(home, "course"), name, slider)
                ratio = ours / peer
                row(
                    f"`{name}`, {slider}",
                    f"{ours:.0f}",
                    f"{peer:.0f}",
                    f"{ratio:.2f}",
                    against(ratio, 1 / 3),
                )
            (server,) = [p for p in psutil.Process().children(True) if "jupyterlab" in p.cmdline()]
            size = server.memory_info().rss + server.parent().memory_info().rss
            print(
                f"\nChromium {browser.version}. `simlib lab` and its server: {size / 1e6:.0f} MB."
            )


def _measure(page, url, folder, name, slider):
    jupyter.write_notebook(
        folder / f"{name}_{slider}.ipynb",
        f"from simlib import demos\ndemo = demos.{name}()\n"
        f"demo.controls[{slider!r}].add_class('timed')\ndemo",
        f"import site\nsite.addsitedir({str(ROOT)!r})\nfrom tests.benchmarks import peer\n"
        f"demo = peer.with_interact({name!r}, {slider!r})\n"
        "demo.children[0].add_class('timed')\ndemo",
    )
    jupyter.open_notebook(page, url, f"{name}_{slider}.ipynb")
    jupyter.command(page, "notebook:run-all-cells")
    control = demos.ALL[name]().controls[slider]
    at_left = control.index == 0 if hasattr(control, "index") else control.value == control.min
    keys = ["ArrowRight", "ArrowLeft"] if at_left else ["ArrowLeft", "ArrowRight"]
    areas = [page.locator(".jp-Cell-outputArea").nth(i) for i in (0, 1)]
    laps = [[_lap(page, area, keys[press % 2]) for area in areas] for press in range(PRESSES + 2)]
    return [statistics.median(column) for column in zip(*laps[2:], strict=True)]


def _lap(page, area, key):
    area.locator("img").wait_for()
    area.locator(".timed [role=slider]").focus()
    page.wait_for_timeout(700)  # past the moment at which our picture is sent again without loss
    area.evaluate(STOPWATCH)
    page.keyboard.press(key)
    return page.evaluate("window.lap")
