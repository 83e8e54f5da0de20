"""Slips that newcomers make, and the help that each gets."""

import numpy as np
import pandas as pd
import pytest

import gwquant as gq

POINTS = gq.datasets.cloud("blobs", 40)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda space, q: gq.evaluate(space, q), r"whole Quantizer; pass its \.labels"),
        (lambda space, q: gq.lloyd(space, 3, init=gq.kmeans(POINTS, 3)), "whole KMeansResult"),
        (lambda space, q: gq.kmeans(space, 3), "found a Space"),
        (lambda space, q: gq.view.plot(q), "the Space it came from"),
        (lambda space, q: gq.pairwise([q, q], 2), r"spaces\[0\] is a Quantizer"),
        (lambda space, q: gq.view.plot_error_curve(q), "table that error_curve returns"),
        (lambda space, q: gq.view.plot_rates(q.to_frame()), "experiments.rates"),
        (lambda space, q: gq.view.plot_pairwise(q.to_frame()), "experiments.pairwise_speedup"),
        (lambda space, q: gq.view.plot_pruning(q.to_frame()), "experiments.pruning_accuracy"),
    ],
)
def test_the_wrong_kind_of_thing_is_named(slip, message):
    space = gq.Space.from_points(POINTS)
    with pytest.raises((TypeError, ValueError), match=message):
        slip(space, gq.quantize(space, 3))


@pytest.mark.filterwarnings("ignore:the index of labels")
def test_text_labels_colour_a_plot_like_their_numbers():
    space = gq.Space.from_points([0, 1, 5])
    as_text = pd.Series(["b", "a", "b"], index=["labels", "plan", "x"])  # names, not attributes
    text, numbers = (gq.view.plot(space, each).collections[0] for each in (as_text, [1, 0, 1]))
    assert np.array_equal(text.get_facecolor(), numbers.get_facecolor())
