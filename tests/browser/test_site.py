import functools
import http.server
import re
import threading
from pathlib import Path
from urllib.parse import unquote, urldefrag

import pytest

SITE = Path(__file__).parents[2] / "_site"
PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    for (const node of article.querySelectorAll('pre, code, mjx-container, style')) node.remove();
    return article.textContent;
}"""
CLIPPED = """() => [...document.querySelectorAll('.cell_input pre, div.math, .math-wrapper')]
    .filter(node => node.scrollWidth > node.clientWidth + 2).map(node => node.textContent)"""


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture
def site(page):
    """The built site's address. A script error, or a request that fails or leaves it, fails."""
    if not (SITE / "index.html").exists():
        pytest.skip("build the site first: sphinx-build -W -j auto nbs _site")
    problems = []
    with http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(QuietHandler, directory=SITE)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/"
        page.route(
            lambda url: not url.startswith(address),
            lambda route: (problems.append(route.request.url), route.abort()),
        )
        page.on("pageerror", lambda error: problems.append(f"{page.url}: {error}"))
        page.on("response", lambda response: response.status < 400 or problems.append(response.url))
        yield address
        server.shutdown()
    assert not [problem for problem in problems if "favicon" not in problem]


def test_every_page_is_whole(site, page):
    links, anchors, formulas = set(), {}, 0
    page.set_viewport_size({"width": 1366, "height": 768})  # a small laptop
    for path in sorted(SITE.rglob("*.html")):
        if (name := path.relative_to(SITE).as_posix()).startswith("_"):
            continue
        page.goto(site + name)
        if count := page.locator(".math").count():
            page.wait_for_function(
                "n => document.querySelectorAll('.math mjx-container').length >= n", arg=count
            )
            formulas += count
        assert page.locator("mjx-merror, [mathcolor=red], [data-mjx-error]").count() == 0, name
        assert not re.search(r"\\[a-zA-Z(\[]|\$", page.evaluate(PROSE)), name
        assert "#|" not in page.text_content("article"), name
        assert not page.evaluate(CLIPPED), name
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)"), name
        anchors[site + name] = {
            "",
            *page.evaluate("[...document.querySelectorAll('[id]')].map(node => node.id)"),
        }
        links |= {
            link
            for link in page.evaluate("[...document.links].map(a => a.href)")
            if link.startswith(site)
        }
    assert len(anchors) > 70 and formulas > 300
    assert not [
        link
        for link in links
        if unquote(urldefrag(link).fragment) not in anchors.get(urldefrag(link).url, ())
    ]


@pytest.mark.parametrize("name", ["course/02_the_algorithm", "course/03_how_good"])
def test_the_stepper_and_the_explorer_move_without_a_kernel(site, page, screenshot, name):
    page.goto(f"{site}{name}.html")
    book = page.locator(".gwquant-flipbook").first
    frame = book.locator(".frame:visible")
    pixels, numbers = frame.locator("img").screenshot(), frame.inner_text()
    book.locator("input").press("ArrowRight")
    assert frame.locator("img").screenshot() != pixels and frame.inner_text() != numbers
    screenshot(page, name.replace("/", "-"))


def test_search_finds_a_page(site, page):
    page.goto(f"{site}search.html?q=landmarks")
    page.get_by_role("link", name="Geodesics from landmarks").last.wait_for()
    page.locator("#search-results li").first.wait_for()
    assert "Geodesics from landmarks" in page.inner_text("#search-results")
