import json
import os
import subprocess
import sys
import time

import nbformat
import pytest

CELLS = ["gq.view.stepper()", "gq.view.sandwich_explorer()", "gq.view.line_search_view()"]

SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture
def lab(page, tmp_path):
    """A real JupyterLab on loopback, which has run one cell for each widget."""
    pytest.importorskip("jupyterlab", reason="needs the lab extra")
    cells = [nbformat.v4.new_code_cell(f"import gwquant as gq\n{cell}") for cell in CELLS]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "widgets.ipynb"
    )
    for name, setting in SETTINGS.items():
        file = tmp_path / f"config/lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(setting))
    options = [
        "--no-browser",
        "--ip=127.0.0.1",
        "--port=0",
        "--allow-root",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    folders = {
        f"JUPYTER_{name}_DIR": str(tmp_path / name.lower()) for name in ("RUNTIME", "CONFIG")
    }
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | folders) as server:
        try:
            deadline = time.monotonic() + 90
            while not (
                found := [p for p in tmp_path.glob("runtime/jpserver-*.json") if p.stat().st_size]
            ):
                assert server.poll() is None and time.monotonic() < deadline, (
                    "JupyterLab did not start"
                )
                time.sleep(0.3)
            time.sleep(1)
            info = json.loads(found[0].read_text())
            page.goto(f"{info['url']}lab/tree/widgets.ipynb?token={info['token']}")
            page.wait_for_function(
                "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
                " === 'idle'"
            )
            page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
            page.locator(".gwquant-widget img").nth(len(CELLS) - 1).wait_for()
            yield page.locator(".gwquant-widget")
        finally:
            server.terminate()


def operate(widget, action):
    """Do `action`, and wait until both the picture and the numbers have changed."""
    from playwright.sync_api import expect

    picture, numbers = widget.locator("img"), widget.locator(".widget-html-content").last
    source, text, pixels = picture.get_attribute("src"), numbers.inner_text(), picture.screenshot()
    action()
    expect(numbers).not_to_have_text(text, timeout=60_000)
    expect(picture).not_to_have_attribute("src", source, timeout=60_000)
    assert picture.screenshot() != pixels and picture.count() == 1
    return numbers.inner_text()


def test_each_widget_responds_in_jupyterlab(lab, page, screenshot):
    from playwright.sync_api import expect

    stepper, explorer, search = (lab.nth(k) for k in range(3))
    assert "Step 1 " in operate(stepper, stepper.locator(".gwquant-forward").click)
    assert "Step 2 " in operate(
        stepper, lambda: stepper.locator(".noUi-handle").press("ArrowRight")
    )
    assert "Step 1 " in operate(stepper, stepper.locator(".gwquant-back").click)
    operate(stepper, lambda: stepper.locator(".gwquant-data select").select_option(label="blobs"))
    stepper.locator(".gwquant-play button").first.click()
    expect(stepper).to_contain_text("converged", timeout=60_000)
    screenshot(stepper, "stepper")
    stepper.locator(".gwquant-n input").fill("9999")
    stepper.locator(".gwquant-n input").press("Enter")
    expect(stepper.get_by_text("Cannot do that")).to_be_visible(timeout=60_000)

    stretch = explorer.locator(".gwquant-stretch .noUi-base")
    assert "holds" in operate(explorer, lambda: stretch.click(position={"x": 130, "y": 2}))
    operate(explorer, lambda: explorer.locator(".gwquant-gauge select").select_option(label="dot"))
    screenshot(explorer, "explorer")

    assert "line search takes" in operate(search, search.locator(".gwquant-forward").click)
    screenshot(search, "line-search")
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
