import numpy as np
import ot
import pytest
from cases import random_space

import gwquant as gq


@pytest.mark.parametrize("kind", ["euclidean", "sparse"])
def test_a_quantizer_goes_straight_into_pot(kind):
    space = random_space(kind, 0)
    a, b = gq.quantize(space, 6), gq.quantize(space, 9)
    assert ot.solve_gromov(a.gauge, b.gauge, a=a.weights, b=b.weights).value > 0
    assert ot.emd2(a.weights, a.weights, a.gauge - a.gauge.min()) >= 0
    value = ot.gromov.gromov_wasserstein2(
        space.matrix(), a.gauge, space.weights, a.weights, G0=a.plan.toarray()
    )
    assert np.sqrt(value) <= a.error * (1 + 1e-9)
