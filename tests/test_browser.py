"""The widgets and the reports in a real browser, served by voila on the loopback address.

To keep a screenshot of each, set CMLIT_SCREENSHOTS to a folder.
"""

import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest

import cmlit

pytest.importorskip("voila", reason="needs voila, from the dev extra")
playwright = pytest.importorskip(
    "playwright.sync_api", reason="needs Playwright, from the dev extra"
)
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs a browser: put chromium on the PATH")

EXPLORERS = [name for name in dir(cmlit.explore) if name.startswith("explore_")]
PATIENCE = 240_000  # milliseconds, for a busy machine that has yet to compile the kernel
PIXELS = """image => {
    if (!image.complete || !image.naturalWidth) return null;
    const canvas = document.createElement("canvas");
    [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight];
    canvas.getContext("2d").drawImage(image, 0, 0);
    return canvas.toDataURL();
}"""


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


def wait_until_listening(port, server):
    for _ in range(600):
        assert server.poll() is None, "voila stopped"
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.2)
    pytest.fail("voila did not start")


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    """One page with every widget, each marked with its name as a CSS class."""
    folder = tmp_path_factory.mktemp("voila")
    calls = {name: f"cmlit.explore.{name}" for name in [*EXPLORERS, "forecast_workbench"]}
    calls["workbench"] = "cmlit.workbench"
    sources = ["import cmlit", *(f"{call}().add_class({name!r})" for name, call in calls.items())]
    kernel = {"name": "python3", "display_name": "python3", "language": "python"}
    cells = list(map(nbformat.v4.new_code_cell, sources))
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), folder / "all.ipynb"
    )
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "voila", "all.ipynb", "--no-browser", "--show_tracebacks=True"]
    address = [f"--port={port}", "--Voila.ip=127.0.0.1"]
    environment = os.environ | {"PYTHONPATH": str(Path(cmlit.__file__).parents[1])}
    with subprocess.Popen(command + address, cwd=folder, env=environment) as server:
        try:
            wait_until_listening(port, server)
            page = browser.new_page(viewport={"width": 1000, "height": 900})
            page.route(
                lambda url: url.startswith("http") and "//127.0.0.1:" not in url,
                lambda route: route.abort(),
            )
            page.goto(f"http://127.0.0.1:{port}/", timeout=PATIENCE)
            page.locator(".workbench img").wait_for(timeout=PATIENCE)
            yield page
            page.close()
        finally:
            server.terminate()


def keep(view, name):
    if folder := os.environ.get("CMLIT_SCREENSHOTS"):
        view.screenshot(path=Path(folder, f"{name}.png"))


def picture(widget, other_than=None):
    """The pixels on show, once they differ from those given."""
    check = f"([image, old]) => {{ const now = ({PIXELS})(image); return now !== old && now }}"
    image = widget.locator("img").element_handle()
    return widget.page.wait_for_function(check, arg=[image, other_than], polling=100).json_value()


def operate_first_control(widget):
    control = widget.locator(
        ".noUi-handle, select, input[type=checkbox], button:not(.mod-active)"
    ).first
    if control.get_attribute("role") == "slider":
        track = widget.locator(".noUi-base").first
        track.scroll_into_view_if_needed()
        box, handle = track.bounding_box(), control.bounding_box()
        share = 0.9 if handle["x"] < box["x"] + box["width"] / 2 else 0.1
        control.hover()
        widget.page.mouse.down()
        widget.page.mouse.move(box["x"] + share * box["width"], box["y"], steps=3)
        widget.page.mouse.up()
    elif control.evaluate("element => element.tagName") == "SELECT":
        control.select_option(index=0 if control.evaluate("menu => menu.selectedIndex") else 1)
    else:
        control.click()


def test_the_explorers_are_found():
    assert {"explore_aakr", "explore_monitor", "explore_particles"} <= set(EXPLORERS)


@pytest.mark.parametrize("name", EXPLORERS)
def test_a_control_changes_the_figure(page, name):
    widget = page.locator(f".{name}")
    before = picture(widget)
    operate_first_control(widget)
    assert picture(widget, other_than=before) != before
    keep(widget, name)


def test_the_workbench_goes_from_upload_to_alarm_to_download(page, tmp_path):
    pump = cmlit.simulate_plant(2400, random_state=1).rename(columns={"power": "<i>motor"})
    pump.to_csv(tmp_path / "pump.csv", sep=";", decimal=",")
    bench = page.locator(".workbench")
    with page.expect_file_chooser() as chooser:
        bench.get_by_text("Upload a table").click()
    chooser.value.set_files(tmp_path / "pump.csv")
    bench.get_by_text("800 rows").wait_for()
    before = picture(bench)
    bench.get_by_label("on", exact=True).select_option("<i>motor")
    bench.get_by_label("fault", exact=True).select_option("step")
    bench.get_by_text("Signal <i>motor reads").wait_for()
    assert "Alarm:" in bench.inner_text() and picture(bench, other_than=before)
    keep(bench, "workbench")
    with page.expect_download() as download:
        bench.get_by_text("Download the monitor").click()
    monitor = cmlit.load(download.value.path())
    assert monitor.history_.names == tuple(pump) and len(monitor.history_.values) == 1600
    assert monitor.check(pump[1600:]).alarm.mean() < 0.05


def test_the_forecast_workbench_goes_from_upload_to_forecast(page, tmp_path):
    (tmp_path / "seal.csv").write_text(
        "hours,leak\n" + "".join(f"{t},{t / 50}\n" for t in range(31))
    )
    bench = page.locator(".forecast_workbench")
    before = picture(bench)
    with page.expect_file_chooser() as chooser:
        bench.get_by_text("Upload a history").click()
    chooser.value.set_files(tmp_path / "seal.csv")
    bench.get_by_text("Give a threshold").wait_for()
    bench.get_by_label("threshold").fill("1")
    bench.get_by_label("threshold").press("Enter")
    bench.get_by_text("Lone history").wait_for()
    assert "hours" in bench.inner_text() and picture(bench, other_than=before)
    keep(bench, "forecast_workbench")


@pytest.mark.parametrize("width", [360, 1200])
def test_a_report_fits_the_screen_and_runs_no_script(browser, width):
    name = "<script>document.title='run'</script>" + "x" * 60
    pump = cmlit.simulate_plant(2100, random_state=0).rename(columns={"flow": name})
    result = cmlit.Monitor().fit(pump[:2000]).check(cmlit.inject_fault(pump[2000:], name))
    view = browser.new_page(viewport={"width": width, "height": 1400})
    view.set_content(cmlit.explore.monitor_report(result, "Pump"))
    assert view.title() == "Pump" and name in view.locator("td").first.inner_text()
    assert view.evaluate("document.documentElement.scrollWidth") <= width
    assert view.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    keep(view, f"report-{width}")
    view.close()
