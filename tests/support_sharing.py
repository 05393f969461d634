"""Lets tests that compile the same program with the same options share the work of its passes."""

import dataclasses
import hashlib
import pickle

from mdqi_cirq.compiler.pipeline import Pass, default_passes, run_passes

# Frozen values, which can be shared. The last pass makes a Cirq circuit, which a test could change.
_SHARED = default_passes()[:-1]
_done = {}


def run_passes_once(state, steps, progress=None):
    """`run_passes`, but the built-in passes at the start of `steps` run only once on equal input."""
    steps, key = list(steps), _key(state)
    for place, (step, usual) in enumerate(zip(steps, _SHARED, strict=False)):
        if key is None or step != usual:
            break
        steps[place] = _remembered(step, (key, place))
    return run_passes(state, steps, progress)


def _remembered(step, key):
    def run(state):
        if key not in _done:
            _done[key] = step.run(state)
        return dataclasses.replace(_done[key], records=state.records)

    return Pass(step.name, run)


def _key(state):
    """A hash of all that the passes are given. None for what cannot be pickled, as a test's own decoder."""
    try:
        return hashlib.sha256(pickle.dumps(state)).digest()
    except (pickle.PicklingError, AttributeError):
        return None
