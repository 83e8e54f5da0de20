"""Widgets from `to_html`, opened from a file: by keyboard, by touch, and on large spaces."""

import numpy as np
import pandas as pd
import pytest
from cases import lumpy_ball
from driving import AWKWARD_NAMES, PIXELS, Driver, loneliest, plain_costs, says

import gwquant as gq
from gwquant.view.camera import turned

pytestmark = pytest.mark.slow
POINTS = gq.datasets.cloud("uniform", 100)
SPACE = gq.Space.from_points(POINTS)
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


@pytest.fixture
def opened(new_page, tmp_path):
    def open_html(html, margin=18, **options):
        (path := tmp_path / "page.html").write_text(html, encoding="ascii")
        page = new_page(offline=True, **options)
        page.goto(path.as_uri())
        return Driver(page.locator(".gwq-widget").first, margin)

    return open_html


def test_the_keyboard_does_everything(opened, screenshot):
    widget, steps = opened(gq.view.stepper(SPACE, 4).to_html()), list(gq.iterate(SPACE, 4))
    keys, spots = widget.page.keyboard, widget.spots(POINTS)

    def press(*names):
        for name in names:
            keys.press(name)
        widget.settle()

    press("Tab", "Tab", "Tab", "Enter", "Tab", "ArrowRight")
    assert "Step 2 of" in widget.text() and says(widget.text(), steps[2].error)
    press("Tab", "Tab", "n", "n", "n", "p", "Enter")
    assert widget.tip().startswith(f"point 1\ncluster {steps[2].labels[1]}\n")
    assert says(widget.text("reason"), plain_costs(SPACE, steps[2], 1)[steps[2].labels[1]])
    screenshot(widget.node, "keyboard")
    press("Escape", "ArrowDown", "-")
    panned = widget.spots(POINTS, zoom=1 / 1.3) + np.array([0, 20 / 1.3])
    assert widget.share_shown(panned, steps[2].labels) > 0.9
    press("0", "Tab", "Tab", "ArrowRight", "ArrowRight", "ArrowRight", "Enter")
    assert widget.tip().startswith("clusters 0 and 2") and says(widget.tip(), steps[2].gauge[0, 2])
    assert np.mean((widget.pixels(spots)[:, 3] > 0.5) == np.isin(steps[2].labels, [0, 2])) > 0.95
    press("Tab", "ArrowRight", "ArrowRight")
    assert says(widget.tip(), 1, steps[1].error)


def test_fingers_on_a_phone(opened, screenshot):
    html = gq.view.stepper(SPACE, 4, kmeans=True).to_html(["gauge"])
    widget, steps = opened(html, device_scale_factor=2, **PHONE), list(gq.iterate(SPACE, 4))
    page, spots = widget.page, widget.spots(POINTS)
    touches = page.context.new_cdp_session(page)

    def swipe(*fingers):
        for share in np.linspace(0, 1, 6):
            now = [np.add(widget.on_page(start), share * np.array(by)) for start, by in fingers]
            points = [{"x": x, "y": y, "id": k} for k, (x, y) in enumerate(now)]
            event = {"type": "touchMove" if share else "touchStart", "touchPoints": points}
            touches.send("Input.dispatchTouchEvent", event)
        touches.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        widget.settle()

    widget.control("forward").tap()
    page.touchscreen.tap(*widget.on_page(spots[x := loneliest(spots)]))
    assert widget.tip().startswith(f"point {x}\n")
    assert says(widget.text("reason"), plain_costs(SPACE, steps[1], x)[steps[1].labels[x]])
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    screenshot(widget.node, "phone")
    middle = (spots.min(axis=0) + spots.max(axis=0)) / 2
    swipe((middle, (0, 0)), (middle + np.array([0, 80]), (0, 16)))
    assert widget.share_shown(widget.spots(POINTS, zoom=1.2), steps[1].labels) > 0.9
    assert widget.share_shown(spots, steps[1].labels) < 0.7
    swipe((middle, (3, 25)))
    panned = widget.spots(POINTS, zoom=1.2) + np.array([3, 25])
    assert widget.share_shown(panned, steps[1].labels) > 0.9


def test_names_stay_text_and_widgets_share_a_page(opened, screenshot):
    space = gq.Space.from_points(pd.DataFrame(POINTS[:6], AWKWARD_NAMES))
    column = pd.Series(AWKWARD_NAMES, AWKWARD_NAMES, name="</select><b>")
    html = gq.view.explore(space, AWKWARD_NAMES, color=column).to_html()
    widget = opened(html + gq.view.stepper(space, 2).to_html(), margin=36, **PHONE)
    for spot, name in zip(widget.spots(POINTS[:6]), AWKWARD_NAMES, strict=True):
        widget.click(spot)
        assert widget.tip() == f"{name}\ncluster {name}\nweight 0.1667\n</select><b>: {name}"
        assert widget.text("reason").startswith(f"{name} is in cluster {name},")
        assert name in widget.text("table")
    assert widget.page.locator("img, td b, .gwq-legend b, .gwq-reason b").count() == 0
    assert widget.page.locator(".gwq-panels").count() == 2
    assert widget.page.evaluate("document.documentElement.scrollWidth") <= 360
    screenshot(widget.node, "phone-names")


def test_a_directed_graph_has_arrows_and_a_point_two_profiles(opened, screenshot):
    places = np.array([[0, 0], [4, 0], [4, 3], [0, 3], [2, 2.0]])
    arcs = [(0, 1, 1), (1, 2, 2), (2, 3, 3), (3, 2, 1), (4, 2, 5)]
    space = gq.Space.from_graph(arcs, directed=True).with_features([0, 1, 3, 1, 2])
    q = gq.evaluate(space, [0, 0, 1, 1, 0])
    widget = opened(gq.view.explore(space, q, layout=places).to_html(), margin=36)
    spots = widget.spots(places)
    barbs = [
        spots[0] + at * (spots[1] - spots[0]) + [k, 2] for at in (0.7, 0.3) for k in range(-7, 8)
    ]
    ink = widget.scene().locator(".gwq-edges").evaluate(PIXELS, np.array(barbs).tolist())
    behind_the_tip, elsewhere = np.reshape(ink, (2, 15, 4))[..., 3]
    assert behind_the_tip[:7].any() and not behind_the_tip[7:].any() and not elsewhere.any()
    widget.block(q.labels, 0, 1)
    assert says(widget.tip(), q.gauge[0, 1]) and q.gauge[1, 0] == 0
    widget.click(spots[2])
    g, plan = space.matrix(), q.plan.toarray() / q.weights
    outgoing, incoming = g[2] @ plan, g[:, 2] @ plan
    of_features = space.scale**2 * (3 - q.features[1, 0]) ** 2 / 2
    cost = ((outgoing - q.gauge[1]) ** 2 + (incoming - q.gauge[:, 1]) ** 2) @ q.weights / 2
    assert says(widget.text("reason"), cost + of_features)
    charts = widget.node.locator(".gwq-why .gwq-area")
    for number, presses, value in [(0, 6, outgoing[1]), (1, 5, incoming[0]), (2, 4, of_features)]:
        for _ in range(presses):
            charts.nth(number).press("ArrowRight")
        assert says(charts.nth(number).locator(".gwq-tip").inner_text(), value)
    screenshot(widget.node, "directed")


def test_without_scripts_there_is_a_picture(new_page):
    page = new_page(java_script_enabled=False)
    page.set_content(gq.view.line_search_view().to_html())
    assert page.locator("img").bounding_box()["width"] > 500


def test_a_large_cloud_shows_a_sample_and_says_so(opened):
    points = 1e9 + np.random.default_rng(0).random((120_000, 2))
    space, labels = gq.Space.from_points(points, gauge="sqeuclidean"), points[:, 0] > 1e9 + 0.5
    widget = opened(gq.view.explore(space, labels.astype(int)).to_html())
    assert "a sample of 100,000 of the 120,000 points" in widget.text("scene")
    spots = widget.spots(points)
    assert widget.share_shown(spots[:500], 1 * labels[:500]) > 0.95
    widget.hover(spots[7])
    assert np.linalg.norm(spots[int(widget.tip().split()[1])] - spots[7]) < 4


def test_a_mesh_hatches_what_moved(opened):
    mesh = gq.Space.from_mesh(*lumpy_ball(3))
    widget = opened(gq.view.stepper(mesh, 5).to_html())
    widget.control("forward").click()
    before, after = (q.labels for q in list(gq.iterate(mesh, 5))[:2])
    assert f"{np.sum(before != after)} moved" in widget.text("title")
    depth = turned(mesh.points - mesh.points.mean(axis=0), 20, 10)[:, 2]
    front = (depth > 0.5 * depth.max()) & (before != after)
    spots = widget.spots(mesh.points, view=(20, 10))[front]
    beside = spots + np.array([[[k, 0]] for k in range(-2, 2)])
    light = np.array([widget.pixels(each)[:, :3].max(axis=1) for each in beside])
    assert np.median(light.min(axis=0) / light.max(axis=0)) < 0.3
    between_stripes = beside[light.argmax(axis=0), np.arange(len(spots))]
    assert widget.share_shown(between_stripes, after[front]) > 0.9


def test_pointing_in_a_match_shows_the_partner(opened, screenshot):
    order = np.random.default_rng(0).permutation(100)
    moved = pd.DataFrame(POINTS[order] @ [[0, 1], [-1, 0]] + 50, [f"<b>{x}" for x in order])
    m = gq.match(SPACE, gq.Space.from_points(moved))
    widget = opened(gq.view.explore(m, color=moved[0].rename("height")).to_html())
    named = Driver(widget.node, margin=36)
    spots, x = [widget.spots(POINTS), named.spots(moved, 1)], loneliest(POINTS)

    def tips():
        widget.settle()
        return [
            tip.split("\n") for tip in widget.node.locator(".gwq-tip:visible").all_inner_texts()
        ]

    widget.hover(spots[0][x])
    ours, theirs = tips()
    assert ours[:2] == [f"point {x}", f"partner: <b>{x}"] and theirs[0] == f"<b>{x}"
    assert ours[-1] == theirs[-1] and "height" in ours[-1]
    screenshot(widget.node, "match")
    widget.hover(spots[1][m.targets[x]], 1)
    ours, theirs = tips()
    assert theirs[:2] == [f"<b>{x}", f"partner: point {x}"] and ours[0] == f"point {x}"
    widget.page.mouse.move(0, 0)
    assert tips() == []


def test_pointing_at_a_cluster_lights_it_up_in_all_inputs_of_a_barycenter(opened, screenshot):
    clouds = [POINTS, POINTS[::-1] @ [[0, 1], [-1, 0]] + 50]
    spaces = dict(zip(["<b>one", "two"], map(gq.Space.from_points, clouds), strict=True))
    b = gq.barycenter(spaces, 4)
    widget = opened(gq.view.explore(spaces, b).to_html())
    spots, x = [widget.spots(points, k) for k, points in enumerate(clouds)], loneliest(POINTS)
    assert widget.text("title") == "<b>one" and says(widget.text(), b.error)

    def shares_right(lit):
        widget.settle()
        opaque = (widget.pixels(spots[k], k)[:, 3] > 0.5 for k in (0, 1))
        return [
            np.mean(shown == np.isin(own, lit)) for shown, own in zip(opaque, b.labels, strict=True)
        ]

    assert min(widget.share_shown(spots[k], b.labels[k], k) for k in (0, 1)) > 0.9
    widget.hover(spots[0][x])
    assert min(shares_right([b.labels[0][x]])) > 0.9
    screenshot(widget.node, "barycenter")
    widget.page.mouse.move(0, 0)
    assert min(shares_right(range(4))) == 1
    widget.click(spots[1][99 - x], 1)
    widget.page.mouse.move(0, 0)
    assert min(shares_right([b.labels[1][99 - x]])) > 0.9
