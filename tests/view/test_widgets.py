import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from cases import lumpy_ball, random_space
from PIL import Image

import gwquant as gq
from gwquant import view

SPACES = {
    "line": lambda: gq.Space.from_points(np.arange(30.0) ** 2),
    "cloud": lambda: random_space("function", 0),
    "mesh": lambda: gq.Space.from_mesh(*lumpy_ball(2)),
    "matrix": lambda: random_space("indefinite", 0),
    "graph": lambda: random_space("sparse", 0, 300),
}


def state(widget):
    return bytes(widget._picture.value), widget._readout.value


@pytest.mark.parametrize("name", SPACES)
def test_widgets_and_plots_take_any_space(name):
    space = SPACES[name]()
    for widget in (
        view.stepper(space, 4, init="random", step=0.5),
        view.line_search_view(space, 4, init="random"),
    ):
        before = state(widget)
        widget.controls["forward"].click()
        assert all(a != b for a, b in zip(before, state(widget), strict=True))
        widget.controls["back"].click()
        assert state(widget) == before
    assert not plt.get_fignums()
    steps, (_, axes) = list(gq.iterate(space, 4)), plt.subplots(1, 4)
    assert view.plot_step(space, steps, ax=axes) is axes and all(ax.has_data() for ax in axes)
    assert view.plot(space, steps[-1]).has_data()


def test_the_slider_never_solves_again(monkeypatch):
    widget = view.stepper(kmeans=True)
    monkeypatch.setattr("gwquant.solve.plans.Plan.voronoi", None)
    widget.controls["step"].value = 3
    assert "Step <b>3</b>" in widget._readout.value and not widget._message.value


def test_a_redraw_equals_a_full_drawing():
    widget = view.stepper()
    widget.controls["step"].value = 2
    quick = np.asarray(Image.open(io.BytesIO(widget._picture.value)), float)
    widget.figure.canvas.draw()
    assert np.abs(quick - np.asarray(widget.figure.canvas.buffer_rgba())[..., :3]).mean() < 0.05


def test_every_example_works_under_each_of_its_gauges():
    widget, seen = view.stepper(n=3), set()
    data, gauge = widget.controls["data"], widget.controls["gauge"]
    for name in data.options:
        data.value = name
        for kind in gauge.options:
            gauge.value = kind
            assert not widget._message.value and state(widget) not in seen
            seen.add(state(widget))


@pytest.mark.parametrize(
    ("make", "name", "value", "message"),
    [
        (view.stepper, "n", 10_000, "only 500"),
        (view.stepper, "n", 0, "at least 1"),
        (lambda: view.stepper(kmeans=True), "data", "communities", "needs coordinates"),
        (view.line_search_view, "n", 9, "only 5"),
    ],
)
def test_an_impossible_setting_shows_a_message_and_can_be_undone(make, name, value, message):
    widget = make()
    before, old = state(widget), widget.controls[name].value
    widget.controls[name].value = value
    assert message in widget._message.value and state(widget) == before
    widget.controls[name].value = old
    assert not widget._message.value


def test_stretching_collapses_the_lower_bound():
    widget, heights = view.sandwich_explorer(gq.datasets.cloud("uniform", 200)), []
    for widget.controls["stretch"].value in (1, 100):
        band = widget.figure.axes[1].collections[0].get_paths()[0].vertices[:, 1]
        heights.append(band.min() / widget.figure.axes[1].lines[1].get_ydata().min())
        assert "holds" in widget._readout.value
    assert heights[1] < heights[0] / 10


def test_without_a_kernel_there_is_a_picture_or_a_flip_book(monkeypatch):
    widget = view.line_search_view()
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} <= set(
        widget._repr_mimebundle_()
    )
    monkeypatch.setenv("GWQUANT_STATIC_WIDGETS", "1")
    assert widget._repr_mimebundle_()["text/html"].count("<img") == widget.controls["step"].max + 1


def test_soft_plans_are_drawn_as_blends():
    space = gq.Space.from_points([0, 1, 2])
    colors = (
        view.plot(space, gq.evaluate(space, [[1, 0], [1, 1], [0, 1]]))
        .collections[0]
        .get_facecolor()
    )
    assert np.allclose(colors[1], (colors[0] + colors[2]) / 2) and not np.allclose(
        colors[0], colors[2]
    )
