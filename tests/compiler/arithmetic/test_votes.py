import itertools

import numpy as np
import pytest

from mdqi_cirq.compiler.arithmetic.votes import align, clear_vote
from mdqi_cirq.compiler.ir.counts import cz_count
from support import sparse_run

THE_CHECKS = tuple(64 | 1 << index for index in range(6))
CUTS_OF_A_GRAPH = (65, 3, 6, 72, 24, 48)
SCRAMBLED = tuple(itertools.accumulate(CUTS_OF_A_GRAPH[::-1], lambda total, form: total ^ form))


@pytest.mark.parametrize("forms", [THE_CHECKS, CUTS_OF_A_GRAPH, SCRAMBLED])
def test_a_vote_of_six_is_cleared_with_no_phase(forms):
    errors = [chosen for weight in range(4) for chosen in itertools.combinations(range(7), weight)]
    controls = [
        sum(sum(form >> one & 1 for one in chosen) % 2 << wire for wire, form in enumerate(forms))
        for chosen in errors
    ]
    keys = [key | (6 in chosen) << 6 for key, chosen in zip(controls, errors, strict=True)]
    amplitudes = np.linspace(0.01, 0.1, len(errors))
    assert sparse_run(clear_vote(forms), keys, amplitudes) == pytest.approx(
        dict(zip(controls, amplitudes, strict=True))
    )
    assert cz_count(clear_vote(align(forms).forms)) <= 24
