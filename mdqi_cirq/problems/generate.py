"""Seeded random programs, as the plain documents of format 1. docs/generate.md describes them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..compiler.algebra.extension_field import MOST_BITS, ExtensionField, first_irreducible
from ..compiler.codes.bch import Bch
from ..compiler.errors import InputError
from .limits import MOST_ENTRIES, check_entries, check_prime, check_ratio, check_weight, checked_field
from .regular_graphs import regular_graph, regular_matrix, too_few_vertices

Document = dict[str, Any]

_MOST_ONES = 200_000  # of an LDPC matrix, whose ones are placed one at a time
_MOST_BITS_OF_A_POINT = 12  # in a BCH or Reed–Muller code, whose rows are dense


def opi(
    *,
    p: int,
    weights: Sequence[float],
    seed: int = 0,
    variables: int | None = None,
    constraints: int | None = None,
    set_size: int | None = None,
    degree: int | None = None,
    modulus: int | None = None,
    quadrics: bool = False,
) -> Document:
    """Optimal Polynomial Intersection: distinct non-zero points, each with a random set of values."""
    if modulus is None:
        check_prime("--p", p)
    field = checked_field(p, modulus)
    order = field.order
    if quadrics and (modulus is None or field.width % 2 or set_size is not None):
        cause = "a quadric needs GF(2^b) with an even b, and has a size of its own"
        raise InputError("--quadrics", cause, "Give a --field such as 16, and no --set-size")
    constraints = _in_range("--constraints", order - 1 if constraints is None else constraints, 1, order - 1)
    variables = _in_range("--variables", max(constraints // 2, 3) if variables is None else variables, 1)
    set_size = _in_range("--set-size", order // 2 if set_size is None else set_size, 1, order - 1)
    check_entries("--constraints", constraints, order, "values")
    check_entries("--variables", constraints, variables, "variables")
    _check_shared(constraints, weights, seed, degree)
    rng = np.random.default_rng(seed)
    points = rng.permutation(order - 1)[:constraints] + 1
    # All the lists share these integers. An object for each entry would take five times the memory.
    values = np.arange(order).astype(object)

    def sets(count: int) -> Document:
        if quadrics:
            return {"quadrics": [_invertible_matrix(rng, field.width) for _ in range(count)]}
        return {"targets": [values[_subsets(rng, 1, order, set_size)[0]].tolist() for _ in range(count)]}

    blocks = [
        {"weight": _number(weight), "points": sorted(share.tolist())} | sets(len(share))
        for weight, share in zip(weights, np.array_split(points, len(weights)), strict=True)
    ]
    degree = min((variables - 1) // 2, constraints) if degree is None else degree
    return _document(f"opi{order}", "opi", p, variables, degree, blocks, modulus)


def field_of_order(order: int) -> tuple[int, int | None]:
    """The p and the modulus of a field with this many elements."""
    if 2 < order <= 2**MOST_BITS and order.bit_count() == 1:
        return 2, first_irreducible(order.bit_length() - 1)
    try:
        check_prime("--field", order)
    except InputError as error:
        raise InputError(
            error.place, error.cause, f"Give a prime, or a power of 2 up to {2**MOST_BITS:,}"
        ) from None
    return order, None


def _invertible_matrix(rng: np.random.Generator, size: int) -> list[int]:
    """Uniformly random over F_2, with its rows as integers."""
    rows: list[int] = []
    reduced: list[int] = []
    while len(rows) < size:
        row = rest = int(rng.integers(2**size))
        for earlier in reduced:
            rest = min(rest, rest ^ earlier)
        if rest:
            rows.append(row)
            reduced.append(rest)
    return rows


def maxcut(
    *,
    vertices: int,
    weights: Sequence[float],
    seed: int = 0,
    valence: int = 3,
    girth: int | None = None,
    degree: int | None = None,
) -> Document:
    """MaxCut on a random regular graph with no cycle shorter than `girth`."""
    _in_range("--vertices", vertices, 2)
    _in_range("--valence", valence, 1, vertices - 1)
    if vertices * valence % 2:
        cause = f"no graph has {vertices} vertices of valence {valence}"
        raise InputError("--vertices", cause, "Make the vertices or the valence even")
    constraints = vertices * valence // 2
    check_entries("--vertices", constraints, vertices, "variables")
    _check_shared(constraints, weights, seed, degree)
    if girth is not None:
        place, girths = "--girth", [_in_range("--girth", girth, 3)]
    elif degree is not None:
        # The decoder needs 2l + 1, but the amplitudes are the best only from 2l + 2.
        place, girths = "--degree", [max(2 * degree + 2, 3), max(2 * degree + 1, 3)]
    else:
        place, girths = "--valence", [6, 5, 4, 3]
    rng = np.random.default_rng(seed)
    for least in girths:
        if edges := regular_graph(rng, vertices, valence, least):
            rows = np.zeros((constraints, vertices), bool)
            np.put_along_axis(rows, np.array(edges), True, axis=1)
            return _binary(f"maxcut{vertices}", rng, rows, np.ones(constraints, int), weights, degree)
    wanted = f"{vertices:,} vertices, valence {valence} and girth {girths[-1]:,} or more"
    if too_few_vertices(vertices, valence, girths[-1]):
        raise InputError(place, f"no graph has {wanted}", "Lower it, or give more vertices")
    remedy = "Lower it, give more vertices, or try another seed"
    raise InputError(place, f"the search found no graph with {wanted}", remedy)


def xorsat(
    *,
    variables: int,
    constraints: int,
    weights: Sequence[float],
    seed: int = 0,
    arity: int = 3,
    degree: int | None = None,
) -> Document:
    """Max-k-XORSAT with distinct random rows and random targets."""
    _in_range("--variables", variables, 1)
    _in_range("--constraints", constraints, 1)
    _in_range("--arity", arity, 1, variables)
    check_entries("--constraints", constraints, variables, "variables")
    _check_enough_rows(constraints, variables, arity, "Give fewer constraints or more variables")
    _check_shared(constraints, weights, seed, degree)
    rng = np.random.default_rng(seed)
    distinct: dict[bytes, None] = {}
    # Whole batches, so that even a request for every possible row takes only about log m rounds.
    while len(distinct) < constraints:
        distinct |= dict.fromkeys(map(bytes, _subsets(rng, constraints, variables, arity)))
    rows = np.frombuffer(b"".join(distinct), bool).reshape(-1, variables)[:constraints]
    return _binary(f"xorsat{constraints}", rng, rows, rng.integers(2, size=constraints), weights, degree)


def ldpc(
    *,
    constraints: int,
    weights: Sequence[float],
    seed: int = 0,
    arity: int = 3,
    occurrences: int = 4,
    degree: int | None = None,
) -> Document:
    """Max-XORSAT whose B has distinct rows, `arity` ones in each row and `occurrences` in each column."""
    _in_range("--constraints", constraints, 1)
    _in_range("--arity", arity, 1)
    _in_range("--occurrences", occurrences, 1, constraints)
    variables, spare = divmod(ones := constraints * arity, occurrences)
    if spare:
        cause = f"{constraints:,} rows of {arity} ones cannot be shared among columns of {occurrences}"
        step = occurrences // math.gcd(arity, occurrences)
        raise InputError("--constraints", cause, f"Give a multiple of {step}")
    if ones > _MOST_ONES:
        remedy = f"Keep constraints × arity at most {_MOST_ONES:,}"
        raise InputError("--constraints", f"B would have {ones:,} ones", remedy)
    check_entries("--constraints", constraints, variables, "variables")
    _check_enough_rows(constraints, variables, arity, "Give more constraints or fewer occurrences")
    _check_shared(constraints, weights, seed, degree)
    rng = np.random.default_rng(seed)
    if (rows := regular_matrix(rng, constraints, variables, arity, occurrences)) is None:
        cause = f"the search found no {constraints:,} distinct rows on {variables:,} variables"
        raise InputError("--occurrences", cause, "Lower it, give more constraints, or try another seed")
    return _binary(f"ldpc{constraints}", rng, rows, rng.integers(2, size=constraints), weights, degree)


def bch(
    *,
    constraints: int,
    radius: int,
    weights: Sequence[float],
    seed: int = 0,
    extended: bool = False,
    degree: int | None = None,
) -> Document:
    """Max-XORSAT whose code is a binary BCH code, shortened if the smallest field has points to spare."""
    length = _in_range("--constraints", constraints, 3 + extended, 2**_MOST_BITS_OF_A_POINT - 1 + extended)
    length -= extended
    _in_range("--radius", radius, 1, (length - 1) // 2)
    _check_shared(constraints, weights, seed, degree)
    field = ExtensionField.of(first_irreducible(length.bit_length()))
    runs = (field.powers([element], length)[0].tolist() for element in range(2, field.order))
    points = next(run for run in runs if len(set(run)) == length) + [0] * extended
    checks = Bch(field, tuple(points), radius, extended).checks()
    keys = {"family": "bch", "radius": radius, "modulus": field.modulus}
    return _declaring(f"bch{constraints}", keys, points, checks, weights, seed, degree)


def reed_muller(
    *, order: int, bits: int, weights: Sequence[float], seed: int = 0, degree: int | None = None
) -> Document:
    """Max-XORSAT whose code is RM(order, bits). An assignment is then a polynomial in those bits."""
    _in_range("--bits", bits, 2, _MOST_BITS_OF_A_POINT)
    _in_range("--order", order, 0, bits - 2)
    _check_shared(2**bits, weights, seed, degree)
    points = np.arange(2**bits, dtype=np.int32)
    monomials = points[np.bitwise_count(points) < bits - order, None]
    keys, checks = {"family": "reed-muller", "order": order}, points & monomials == monomials
    return _declaring(f"reed_muller_{order}_{bits}", keys, points.tolist(), checks, weights, seed, degree)


def _declaring(
    name: str,
    code: Document,
    points: list[int],
    checks: np.ndarray,
    weights: Sequence[float],
    seed: int,
    degree: int | None,
) -> Document:
    """With random targets. Dealing constraints to blocks changes their order, so the points are listed."""
    rng = np.random.default_rng(seed)
    targets, order = rng.integers(2, size=len(points)), rng.permutation(len(points))
    blocks = _blocks(order, checks.T, targets, weights)
    declared = code | {"points": [points[position] for position in order]}
    return _document(name, "linsat", 2, len(checks), degree, blocks) | {"code": declared}


def _subsets(rng: np.random.Generator, count: int, size: int, chosen: int) -> np.ndarray:
    """`count` uniform masks of length `size`, each with `chosen` entries set."""
    masks = np.zeros((count, size), bool)
    masks[:, :chosen] = True
    return rng.permuted(masks, axis=1, out=masks)


def _binary(
    name: str,
    rng: np.random.Generator,
    rows: np.ndarray,
    targets: np.ndarray,
    weights: Sequence[float],
    degree: int | None,
) -> Document:
    blocks = _blocks(rng.permutation(len(rows)), rows, targets, weights)
    return _document(name, "linsat", 2, rows.shape[1], degree, blocks)


def _blocks(
    order: np.ndarray, rows: np.ndarray, targets: np.ndarray, weights: Sequence[float]
) -> list[Document]:
    shares = np.array_split(order, len(weights))
    return [
        {
            "weight": _number(weight),
            "rows": rows[share].view(np.uint8).tolist(),
            "targets": targets[share].tolist(),
        }
        for weight, share in zip(weights, shares, strict=True)
    ]


def _document(
    name: str,
    kind: str,
    p: int,
    variables: int,
    degree: int | None,
    blocks: list[Document],
    modulus: int | None = None,
) -> Document:
    head = {"format": 1, "name": name, "kind": kind, "p": p}
    head |= ({"modulus": modulus} if modulus else {}) | {"variables": variables}
    return {**head, **({} if degree is None else {"degree": degree}), "decoder": "auto", "blocks": blocks}


def _number(weight: float) -> float:
    """3 rather than 3.0, but 1e+30 rather than its digits."""
    return int(weight) if abs(weight) < 2**53 and weight == int(weight) else float(weight)


def _in_range(place: str, value: int, least: int, most: int = MOST_ENTRIES) -> int:
    if not least <= value <= most:
        raise InputError(place, f"{value} is out of range", f"Give a number from {least} to {most:,}")
    return value


def _check_enough_rows(constraints: int, variables: int, arity: int, remedy: str) -> None:
    # Past 64 the count is beyond any request, and slow to work out.
    if constraints > (possible := math.comb(variables, min(arity, variables - arity, 64))):
        cause = (
            f"{constraints:,} distinct rows are needed, "
            f"but arity {arity} on {variables:,} variables allows only {possible:,}"
        )
        raise InputError("--constraints", cause, remedy)


def _check_shared(constraints: int, weights: Sequence[float], seed: int, degree: int | None) -> None:
    if seed < 0:
        raise InputError("--seed", f"{seed} is negative", "Give a whole number of 0 or more")
    if degree is not None:
        _in_range("--degree", degree, 0, constraints)
    if not 1 <= len(weights) <= constraints:
        cause = f"there are {len(weights)} weights, and each needs a constraint of its own"
        raise InputError("--weights", cause, f"Give at least one and at most {constraints:,}")
    for weight in weights:
        check_weight("--weights", weight)
    check_ratio("--weights", np.array(weights))
