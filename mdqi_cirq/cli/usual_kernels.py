"""The kernels that a second core builds during a first run, each with the types of its arguments.

The run itself builds the decoder's kernels and the router's, which take longest. The first group here is
built meanwhile, in the order of need. The second is in reverse, so that a run that catches up meets this
process once and does not build in step with it. So is the last, which is built while the run simulates.

Wrong types would only waste the second core. A test holds them to those of a real run.
"""

from numba import boolean, complex128, float32, float64, int16, int32, int64, uint8, uint32, uint64

from ..compiler.ir import classical, runs
from ..compiler.native import windows
from ..compiler.noise import embedding, vector
from ..compiler.routing import parity_beam, placement, steiner
from ..rivals import search as rivals
from ..sampling.sparse import kernels as sampler
from ..validation.sparse import kernels as verifier

_INTS = int64[::1]
_INT_TABLE = int64[:, ::1]
_INDICES = int32[::1]
_REALS = float64[::1]
_REAL_TABLE = float64[:, ::1]
_MATRIX = complex128[:, ::1]
_MATRICES = complex128[:, :, ::1]
_STATE = float32[:, ::1]
_ROWS = float32[:, :, ::1]
_GATES = (int32[:, ::1].copy(readonly=True), _MATRICES.copy(readonly=True))
_CONSTRAINTS = (_INDICES, _INDICES, _INDICES, boolean[:, ::1].copy(readonly=True), _REALS, int64)
_KEYS = uint64[:, ::1]
_GROUPS = (_KEYS, _MATRIX, uint32[::1])

KERNELS = {
    runs._scan: (*_GATES, _INTS, _INT_TABLE, _MATRICES, _MATRICES),
    placement._anneal: (_INTS, _INTS, _REALS, int16[:, ::1], int64, int64, _INDICES),
    classical._run: (
        _INT_TABLE, int32[:, ::1], _INT_TABLE, _INDICES, _INDICES, _INDICES, uint64[:, ::1], uint64[::1],
        _INTS, _INT_TABLE, int64,
    ),
    steiner._fill_trees: (_INTS, uint8[::1]),
    parity_beam.anneal: (uint8[::1], _INTS, _REALS, _REAL_TABLE, _INTS),
    windows._sweep: (
        _INT_TABLE, boolean[:, ::1], int64, int64, uint8[:, ::1], _INTS, _INTS, _INTS, _INTS, _INT_TABLE,
        float64, _REAL_TABLE,
    ),

    embedding._search: (
        _REAL_TABLE, _INT_TABLE, _REAL_TABLE, _INT_TABLE, _REAL_TABLE, _INT_TABLE, _REALS, _INTS, int64,
        _INTS, _INTS, _REALS, boolean[::1],
    ),
    vector._multiply: (_MATRIX, _ROWS, _STATE, int64),
    vector._overlap: (_ROWS, _ROWS, int64, _MATRIX),
    vector._gather: (_STATE, _ROWS, int64, int64, int64),

    sampler.measure_copies: (
        _KEYS, _MATRIX, int64, int64, _MATRIX, _REALS, uint8[::1], _REAL_TABLE, _MATRIX, complex128[::1],
        *_GROUPS,
    ),
    sampler.run_blocks: (
        _KEYS, complex128[::1], int64, _INT_TABLE, _MATRICES, _INT_TABLE, int64, float64, *_GROUPS,
    ),
    verifier.close_bit: (_KEYS, _MATRIX, int64, _MATRIX, float64),
    rivals._walk: _CONSTRAINTS,
    rivals._anneal: (*_CONSTRAINTS, _REALS, int64),
}  # fmt: skip
