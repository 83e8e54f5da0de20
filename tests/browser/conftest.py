import os
import shutil
from pathlib import Path

import pytest


@pytest.fixture
def page(request):
    """A page in headless Chromium. Set GWQUANT_SCREENSHOTS to a folder to keep pictures."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("needs Chromium on the PATH")
    api = pytest.importorskip("playwright.sync_api", reason="needs the dev extra")
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        page = browser.new_page(viewport={"width": 1300, "height": 1000})
        page.set_default_timeout(120_000)
        yield page
        browser.close()


@pytest.fixture
def screenshot():
    def take(target, name):
        if folder := os.environ.get("GWQUANT_SCREENSHOTS"):
            target.screenshot(path=Path(folder, f"{name}.png"))

    return take
