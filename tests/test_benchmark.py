"""The benchmark scores its peers fairly, also where one of them breaks down."""

import ot
import pytest

import gwquant as gq
from gwquant.benchmark.matching import against_entropic
from gwquant.benchmark.overlaps import cloud_case, measured


def test_a_peer_that_loses_its_mass_at_one_penalty_is_scored_at_the_others(monkeypatch):
    solve, survived = ot.gromov.fused_unbalanced_gromov_wasserstein, set()

    def fragile(*problem, reg_marginals, **options):
        if reg_marginals < 1:
            raise ValueError("There is NaN in coupling.")
        survived.add(reg_marginals)
        return solve(*problem, reg_marginals=reg_marginals, **options | {"max_iter": 2})

    monkeypatch.setattr(ot.gromov, "fused_unbalanced_gromov_wasserstein", fragile)
    assert "unbalanced right" in measured(cloud_case(40, seed=0))
    assert survived == {1, 10}


def test_too_few_scalings_show_as_misplaced_weight():
    spaces = [gq.Space.from_points(gq.datasets.cloud("spiral", 40, seed=k)) for k in (0, 1)]
    few, many = (against_entropic(*spaces, scalings, iterations=5) for scalings in (1, 10_000))
    assert few["misplaced"] > 0.1
    assert many["misplaced"] == pytest.approx(0, abs=0.01)
