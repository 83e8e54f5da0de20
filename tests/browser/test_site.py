import functools
import http.server
import re
import runpy
import threading
from pathlib import Path
from urllib.parse import unquote, urldefrag

import nbformat
import numpy as np
import pytest
from driving import Driver, loneliest, numbers_in, plain_costs, says

import gwquant as gq
from gwquant.view.camera import turned

pytestmark = pytest.mark.slow
SITE = Path(__file__).parents[2] / "_site"
# Loading the theme and MathJax for each of some 300 pages takes minutes. So one page stays open,
# and takes the address and the article of each other one. A broken image raises an error.
SWAP_IN = """async (address) => {
    const html = await (await fetch(address)).text();
    const whole = new DOMParser().parseFromString(html, 'text/html');
    const all = (selector) => [...whole.querySelectorAll(selector)];
    const ids = all('[id]').map(node => node.id);
    const links = all('a[href]:not([download])').map(a => a.getAttribute('href'));
    const article = document.querySelector('article');
    history.replaceState(null, '', address);
    MathJax.typesetClear();
    article.innerHTML = whole.querySelector('article').innerHTML;
    await MathJax.typesetPromise([article]);
    await Promise.all([...article.querySelectorAll('img')].map(image => image.decode()));
    return [ids, [...new Set(links)].map(link => new URL(link, address).href)];
}"""
FORMULAS = """() => [
    '.math', '.math mjx-container', 'mjx-merror, [mathcolor=red], [data-mjx-error]'
].map(selector => document.querySelectorAll(`article :is(${selector})`).length)"""
PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    const notProse = ('pre, code, mjx-container, style, script');
    for (const node of article.querySelectorAll(notProse)) node.remove();
    return article.textContent;
}"""
CLIPPED = """() => [...document.querySelectorAll('.cell_input pre, div.math, .math-wrapper')]
    .filter(node => node.scrollWidth > node.clientWidth + 2).map(node => node.textContent)"""


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture
def site(page):
    """The built site's address. A request that fails or leaves it fails the test."""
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
        page.on("response", lambda response: response.status < 400 or problems.append(response.url))
        yield address
        server.shutdown()
    assert not [problem for problem in problems if "favicon" not in problem]


def test_every_page_is_whole(site, page):
    links, anchors, formulas = set(), {}, 0
    page.set_viewport_size({"width": 1366, "height": 768})  # a small laptop
    page.goto(site + "solve/01_objective.html")
    page.wait_for_function("document.querySelector('mjx-container')")
    for path in sorted(SITE.rglob("*.html")):
        if (name := path.relative_to(SITE).as_posix()).startswith("_"):
            continue
        ids, targets = page.evaluate(SWAP_IN, site + name)
        anchors[site + name] = {"", *ids}
        links |= {link for link in targets if link.startswith(site)}
        count, typeset, errors = page.evaluate(FORMULAS)
        assert typeset >= count and errors == 0, name
        formulas += count
        assert not re.search(r"\\[a-zA-Z(\[]|\$", page.evaluate(PROSE)), name
        assert "#|" not in page.text_content("article"), name
        assert not page.evaluate(CLIPPED), name
    assert len(anchors) > 70 and formulas > 300
    assert not [
        link
        for link in links
        if unquote(urldefrag(link).fragment) not in anchors.get(urldefrag(link).url, ())
    ]


def test_every_widget_on_the_site_draws_itself(site, page):
    pages = [
        p for p in SITE.rglob("*.html") if '<div class="gwquant-widget"' in p.read_text("utf-8")
    ]
    assert len(pages) >= 10
    for path in pages:
        page.goto(site + path.relative_to(SITE).as_posix())
        page.wait_for_function("!document.querySelector('.gwquant-widget > img')")
        assert page.locator(".gwq-panels").count() == page.locator(".gwquant-widget").count() > 0


def widget_on(site, page, name, number=0):
    page.goto(f"{site}course/{name}.html")
    page.wait_for_function("!document.querySelector('.gwquant-widget > img')")
    return Driver(page.locator(".gwq-widget").nth(number))


def test_the_first_tutorial_changes_data_and_gauge(site, page, screenshot):
    widget = widget_on(site, page, "01_from_kmeans")
    assert widget.node.locator(".gwquant-n, .gwquant-tool, .gwquant-shuffle").count() == 0
    widget.set("data", "spiral")
    widget.set("gauge", "dot")
    widget.set("start", "random")
    widget.control("forward").click()
    space = gq.Space.from_points(gq.datasets.cloud("spiral", 500), gauge="dot")
    start = gq.view.stepper(space, 5, init="random").result.labels
    q = gq.lloyd(space, 5, init=start, max_iter=1)
    means = gq.kmeans(space.points, 5, init=start, max_iter=1)
    assert says(widget.text(), q.error, gq.evaluate(space, means.labels).error)
    spots = widget.spots(space.points)
    assert widget.share_shown(spots, q.labels) > 0.85
    widget.control("back").click()
    widget.click(spots[x := loneliest(spots)])
    assert widget.tip().startswith(f"point {x}\ncluster {start[x]}\n")
    costs = plain_costs(space, gq.evaluate(space, start), x)
    assert says(widget.text("reason"), costs[start[x]], costs.min())
    widget.control("forward").click()
    page.evaluate("document.body.dataset.theme = 'dark'")
    page.wait_for_function("document.querySelector('.gwq-widget').style.colorScheme === 'dark'")
    screenshot(widget.node, "site-dark")


def test_the_third_tutorial_has_half_steps_and_blobs(site, page):
    stepper = widget_on(site, page, "03_the_algorithm")
    stepper.set("rule", "half")
    stepper.control("forward").click()
    assert "changed main cluster" in stepper.text("title")
    search = Driver(page.locator(".gwq-widget").nth(1))
    search.set("data", "blobs")
    blobs = gq.Space.from_points(gq.datasets.cloud("blobs", 500))
    assert "t = 1.000" in search.text()
    assert says(search.text(), gq.lloyd(blobs, 2, max_iter=0).error ** 2)


def test_the_fourth_tutorial_stretches_and_shifts(site, page, screenshot):
    widget, points = widget_on(site, page, "04_how_good"), gq.datasets.cloud("uniform", 1000)

    def constants():
        return numbers_in(widget.text().partition("with c")[2])[:2]

    widget.set("stretch", 2)
    assert np.allclose(constants(), gq.theory.sandwich_constants(points * [20, 1]), rtol=6e-3)
    widget.set("gauge", "dot")
    widget.set("shift", 1)
    wanted = gq.theory.sandwich_constants(points * [20, 1] + 3, gauge="dot")
    assert np.allclose(constants(), wanted, rtol=6e-3) and "holds" in widget.text()
    widget.control("n").press("End")
    assert "At n = 64" in widget.text()
    for number in (1, 2):
        assert "not in the paper" in Driver(page.locator(".gwq-widget").nth(number)).text()


@pytest.mark.parametrize(
    ("name", "menu", "entry"),
    [
        ("01_from_kmeans", "start", "random"),
        ("03_the_algorithm", "rule", "half"),
        ("07_beyond_distances", "rule", "line search"),
    ],
)
def test_after_back_a_menu_says_what_is_shown(site, page, name, menu, entry):
    def after_a_step(widget):
        widget.control("forward").click()
        return widget.control(menu).input_value(), widget.text()

    widget = widget_on(site, page, name)
    first = after_a_step(widget)
    widget.set(menu, entry)
    second = after_a_step(widget)
    page.locator("a.next-page").click()
    page.wait_for_url(lambda url: name not in url)
    page.go_back()
    page.wait_for_function("!document.querySelector('.gwquant-widget > img')")
    widget.settle()
    widget.set("step", 0)
    assert after_a_step(widget) in (first, second) and first[1] != second[1]


def test_on_a_phone_controls_stay_beside_each_picture_and_figures_open(site, page, screenshot):
    page.set_viewport_size({"width": 360, "height": 740})
    widget = widget_on(site, page, "01_from_kmeans")
    for panel in widget.node.locator(".gwq-panels > *").all():
        panel.evaluate("node => node.scrollIntoView({block: 'end', behavior: 'instant'})")
        control, picture = widget.control("play").bounding_box(), panel.bounding_box()
        assert 0 <= control["y"] < picture["y"] < 740
    screenshot(page, "site-narrow")
    page.locator(".cell_output a > img").first.click()
    page.wait_for_url("**/*.png")


def test_the_fifth_tutorial_turns_the_body(site, page, screenshot):
    widget, body = widget_on(site, page, "05_shapes"), gq.datasets.human()
    widget.control("n").press("Home")
    q = gq.lloyd(body, 10)
    assert says(widget.text(), q.error)
    widget.drag((20, 20), (90, -30))
    assert [widget.control(name).input_value() for name in ("turn", "tilt")] == ["90", "0"]
    _, height, depth = turned(body.points, 90, 0).T
    nearest = [slab[depth[slab].argmax()] for slab in np.array_split(np.argsort(height), 60)]
    spots = widget.spots(body.points, view=(90, 0))[nearest]
    assert widget.share_shown(spots, q.labels[nearest]) > 0.7
    screenshot(widget.node, "site-shapes")


def test_search_finds_a_page(site, page):
    page.goto(f"{site}search.html?q=landmarks")
    page.get_by_role("link", name="Estimates from landmarks").last.wait_for()
    page.locator("#search-results li").first.wait_for()
    assert "Estimates from landmarks" in page.inner_text("#search-results")


@pytest.mark.parametrize(
    ("query", "address"),
    [
        ("distance matrix", "course/08_your_own_data.html#how-do-i-load"),
        ("effort", "gwquant.quantize.html"),
        ("Theorem 4.5", "theory/03_sandwich.html"),
        ("corollary 5.4", "theory/04_dot.html"),
        ("citation", "reference/paper.html#how-to-cite"),
        ("bibtex", "reference/paper.html#how-to-cite"),
    ],
)
def test_search_puts_the_answer_among_the_first_three(site, page, query, address):
    page.goto(f"{site}search.html?q={query}")
    page.get_by_text("Search finished").wait_for()
    links = page.locator("#search-results li > a").evaluate_all("all => all.map(a => a.href)")
    assert any(address in link for link in links[:3]), links[:5]


def test_search_terms_lead_to_sections_that_exist(site):
    for place in runpy.run_path(SITE.parent / "nbs/conf.py")["search_terms"]:
        name, _, anchor = place.partition("#")
        assert not anchor or f'id="{anchor}"' in (SITE / f"{name}.html").read_text("utf-8"), place


def test_every_figure_has_alternative_text_and_the_papers_functions_are_links(site, page):
    images = [
        image
        for path in SITE.rglob("*.html")
        for image in re.findall(r"<img [^>]*>", path.read_text("utf-8"))
        if "_images/" in image or "data:image/png" in image
    ]
    vague = [x[:150] for x in images if not re.search(r'alt="(?!A still picture of the w)\w+ ', x)]
    assert len(images) > 200 and vague == []
    page.goto(f"{site}reference/paper.html")
    names = page.locator("article table code")
    assert page.locator("article table a code").count() == names.count() > 30


def test_the_last_tutorial_lights_up_a_region_on_all_bodies(site, page, screenshot):
    page.goto(f"{site}course/08_many_spaces.html")
    widget = Driver(page.locator(".gwq-widget").last)
    before, box = [widget.picture(k) for k in range(4)], widget.scene(1).bounding_box()
    widget.hover((box["width"] / 2, box["height"] / 3), 1)
    widget.settle()
    assert all(widget.picture(k) != before[k] for k in range(4)) and "cluster" in widget.tip()
    screenshot(widget.node, "site-bodies")


def test_the_gallery_leads_to_a_notebook_that_runs_alone(site, page, run_notebook, tmp_path):
    page.goto(f"{site}gallery/index.html")
    assert page.locator(".gallery img").count() == 12
    page.locator(".gallery").get_by_text("Roles in a directed graph").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download this notebook").click()
    notebook = nbformat.read(download.value.path(), 4)
    run_notebook(notebook, tmp_path)
    assert "portal" in str(notebook.cells[1].outputs) and "#|" not in str(notebook.cells)
    assert [len(list(SITE.glob(f"{part}/*.ipynb"))) for part in ("course", "gallery")] == [9, 12]


def test_the_reference_leads_to_an_example_its_source_and_its_uses(site, page):
    page.goto(f"{site}reference/api.html")
    page.locator("article table").get_by_role("link", name="match", exact=True).click()
    assert "m.transfer(" in page.inner_text("article")
    for title in ("Matching two spaces", "Matching two poses", "6. Matching"):
        assert page.locator("article").get_by_role("link", name=title).count() == 1
