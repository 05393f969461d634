"""A compiler for Multivariate Decoded Quantum Interferometry (arXiv:2605.10666) on Google's devices.

`run` compiles a problem, validates the circuit and draws shots of it. `compile`, `validate` and `sample` each
do one of those steps, `estimate` counts the logical circuit, and `predict` gives the score alone.

The names in `__all__` are the public API. Each is imported on first use, because Cirq and Numba
take seconds to load and many commands need neither.
"""

import importlib
import os
from typing import TYPE_CHECKING, Any

from .version import VERSION as __version__

if TYPE_CHECKING:
    from .api import compile, estimate, load, predict, validate
    from .compiler.compilation import Compilation
    from .compiler.errors import InputError
    from .compiler.pipeline import Pass, default_passes
    from .compiler.target import Target
    from .hardware_profiles.grid import grid
    from .problems.hamiltonian import Hamiltonian
    from .problems.origin import Origin
    from .problems.problem import Problem
    from .report_schema import Report
    from .results.prediction import Prediction
    from .results.result import Result, load_result
    from .sampling.draw import sample
    from .sampling.noisy_prediction import predict_noisy
    from .sampling.run import Run, run
    from .sampling.samples import Samples
    from .sampling.sparse.sampler import SparseSampler
    from .sweeps.run import Sweep, sweep
    from .validation.verdict import Validation

# In a checkout, compiler/ and hardware_profiles/ stand beside this folder. Python started there finds
# this copy before any installed one, so it has to be whole.
if not os.path.isdir(os.path.join(__path__[0], "compiler")):
    __path__.append(os.path.dirname(__path__[0]))

__all__ = [
    "Compilation",
    "Hamiltonian",
    "InputError",
    "Origin",
    "Pass",
    "Prediction",
    "Problem",
    "Report",
    "Result",
    "Run",
    "Samples",
    "SparseSampler",
    "Sweep",
    "Target",
    "Validation",
    "__version__",
    "compile",
    "default_passes",
    "estimate",
    "grid",
    "load",
    "load_result",
    "predict",
    "predict_noisy",
    "run",
    "sample",
    "sweep",
    "validate",
]

_HOMES = {
    ".api": ("compile", "estimate", "load", "predict", "validate"),
    ".compiler.compilation": ("Compilation",),
    ".compiler.errors": ("InputError",),
    ".compiler.pipeline": ("Pass", "default_passes"),
    ".compiler.target": ("Target",),
    ".hardware_profiles.grid": ("grid",),
    ".problems.hamiltonian": ("Hamiltonian",),
    ".problems.origin": ("Origin",),
    ".problems.problem": ("Problem",),
    ".report_schema": ("Report",),
    ".results.prediction": ("Prediction",),
    ".results.result": ("Result", "load_result"),
    ".sampling.draw": ("sample",),
    ".sampling.noisy_prediction": ("predict_noisy",),
    ".sampling.run": ("Run", "run"),
    ".sampling.samples": ("Samples",),
    ".sampling.sparse.sampler": ("SparseSampler",),
    ".sweeps.run": ("Sweep", "sweep"),
    ".validation.verdict": ("Validation",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(module, __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
