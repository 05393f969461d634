"""A weighted max-LINSAT problem, as a user states it."""

import copy
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..compiler.algebra.field import Field
from ..compiler.codes.code import Code
from ..compiler.codes.reed_solomon import ReedSolomon
from ..compiler.decoders.registry import DecoderSpec, named_decoders
from ..compiler.errors import InputError
from . import arguments, instances, matrices
from .amplitudes import AmplitudeSpec, AmplitudeTable, checked_amplitudes
from .declared import checked_code
from .limits import check_entries, checked_field
from .models.encode import encode
from .models.objects import from_terms
from .normalise import normalise
from .origin import Origin, checked_origin
from .quadrics import checked_quadric

Targets = ArrayLike | Iterable[int | Collection[int]]

BEST = "best"


@dataclass(frozen=True, eq=False, init=False)
class Problem:
    """Maximise F(x) = Σ weights[i] · f_i(x), where f_i is +1 if the value rows[i] · x is accepted, else -1.

    This is weighted max-LINSAT, and for p = 2 max-XORSAT. Constraints form a block if their weights have
    the same size and their sets too. A problem is frozen.

    Args:
        rows: The matrix B, with a row for each constraint: lists, a NumPy array or a SciPy sparse one.
        targets: The accepted value, or a collection of them, for each constraint. One number or one `set`
            serves for all. Over GF(2^b), a constraint may instead have {"quadric": the b rows of a matrix}.
        weights: A real number other than 0 for each constraint, or one for all.
        name: What reports call it.
        degree: The most errors in the state. By default, the largest that a decoder is sure to correct.
            "best" searches for the highest score.
        decoder: A decoder's name, a dict of its `name` and options, or your own `Decoder`.
        p: The prime.
        amplitudes: A name such as "best", or a dict of `layers` and `values`.
        allow_failures: Whether "auto" may take a decoder that can fail, and a streamed circuit may leave
            out rare cases.
        origin: The way back to the names and unit of an input, which `load` and `maxcut` fill in.
        modulus: With p = 2, the bits of an irreducible polynomial of degree b, for the field GF(2^b). An
            element is then the integer with its coefficients as bits.
        code: Declares a BCH or Reed–Muller code, such as {"family": "bch", "radius": 2}, which is checked.
            It is needed only where the constraints are not in the code's usual order.

    Raises:
        InputError: If an argument cannot be used.

    >>> triangle = Problem([[1, 1, 0], [0, 1, 1], [1, 0, 1]], targets=[1, 1, 1], weights=[1, 1, 2])
    >>> float(triangle.objective([0, 0, 1]))
    2.0
    """

    rows: np.ndarray  # over F_2, a SciPy CSR array if it would have over 50 million entries
    targets: np.ndarray | tuple[np.ndarray, ...]  # over F_2 a bit for each constraint, else its values
    weights: np.ndarray
    name: str
    degree: int | str | None
    decoder: DecoderSpec
    p: int
    amplitudes: str | AmplitudeTable
    allow_failures: bool
    origin: Origin | None
    modulus: int | None

    # What tells the kinds of problem apart. A `Hamiltonian` has its own.
    kind: ClassVar[str] = "linsat"
    minimises: ClassVar[bool] = False  # whether a lower `objective` is better
    has_rivals: ClassVar[bool] = True  # whether the classical methods apply
    constant = 0.0  # added to the objective
    _quadrics = None  # for each constraint, the matrix that gave its set, if any did
    _structure = None  # of the rows, where they were made from one
    _declared = None  # the `code`, once it is checked

    def __init__(
        self,
        rows: ArrayLike,
        targets: Targets,
        weights: ArrayLike = 1.0,
        *,
        name: str = "problem",
        degree: int | str | None = None,
        decoder: DecoderSpec = "auto",
        p: int = 2,
        amplitudes: AmplitudeSpec = "auto",
        allow_failures: bool = False,
        origin: Origin | None = None,
        modulus: int | None = None,
        code: Mapping[str, Any] | None = None,
    ) -> None:
        field = checked_field(p, modulus)
        matrix = arguments.checked_rows(rows, field)
        targets, quadrics = _with_quadrics_listed(targets, field)
        fields = {
            "rows": matrix,
            "targets": arguments.checked_targets(targets, matrix.shape[0], field),
            "weights": arguments.checked_weights(weights, matrix.shape[0]),
            "name": str(name),
            "p": int(p),
            "modulus": None if modulus is None else int(modulus),
            "_quadrics": quadrics,
            "_declared": checked_code(code, matrix, field),
            "origin": checked_origin(origin, matrix.shape[1]),
        }
        choices = _checked(
            degree=degree, decoder=decoder, amplitudes=amplitudes, allow_failures=allow_failures
        )
        self._initialise(**fields, **choices)

    def _initialise(self, **fields: Any) -> None:
        """Sets fields of a problem that nobody has yet seen, as a frozen dataclass's own __init__ would."""
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    @classmethod
    def opi(
        cls,
        points: ArrayLike,
        targets: Targets,
        weights: ArrayLike = 1.0,
        *,
        p: int,
        variables: int,
        name: str = "problem",
        degree: int | str | None = None,
        decoder: DecoderSpec = "auto",
        amplitudes: AmplitudeSpec = "auto",
        allow_failures: bool = False,
        modulus: int | None = None,
    ) -> "Problem":
        """Optimal Polynomial Intersection: find a polynomial whose value at each point lies in a set.

        An assignment holds the polynomial's coefficients, lowest power first.

        Args:
            points: A distinct element of the field for each constraint.
            targets: The accepted values at each point, or one `set` for all.
            weights: A number for each point, or one for all.
            p: The prime.
            variables: The number of coefficients.
            name, degree, decoder, amplitudes, allow_failures, modulus: As for a `Problem`.

        >>> Problem.opi([0, 1, 2, 3], {0, 1}, p=5, variables=2)
        <Problem 'problem': 4 constraints on 2 variables over F_5>
        """
        field = checked_field(p, modulus)
        listed = arguments.checked_points("points", points, field)
        if (index := arguments.first_repeat(listed)) is not None:
            raise arguments.repeated_point(f"points[{index}]", listed[index])
        check_entries(
            "variables", len(listed), arguments.checked_count("variables", variables, 1), "variables"
        )
        structure = ReedSolomon(tuple(listed.tolist()), int(variables))
        problem = cls(
            structure.rows(field),
            targets,
            weights,
            name=name,
            degree=degree,
            decoder=decoder,
            p=p,
            amplitudes=amplitudes,
            allow_failures=allow_failures,
            modulus=modulus,
        )
        # With one variable the rows are all equal, and say nothing of the points.
        problem._initialise(_structure=structure if variables > 1 else None)
        return problem

    @staticmethod
    def maxcut(graph: Any, *, weight: str | None = "weight", **choices: Any) -> "Problem":
        """MaxCut: split the vertices in two, so that the edges between the halves weigh most.

        Repeated edges are merged and self-loops dropped. The problem's `origin` gives results as cut weights.

        Args:
            graph: A networkx graph, or a symmetric adjacency matrix.
            weight: The edges' attribute that holds their weight. An edge without it weighs 1.
            **choices: `name`, `degree`, `decoder`, `amplitudes` and `allow_failures`, as for a `Problem`.

        >>> Problem.maxcut([[0, 1, 2], [1, 0, 1], [2, 1, 0]]).weights
        array([1., 2., 1.])
        """
        is_graph = hasattr(graph, "edges")
        edges = matrices.graph_edges(graph, weight) if is_graph else matrices.adjacency_edges("graph", graph)
        return from_instance(instances.maxcut(edges), **choices)

    @staticmethod
    def qubo(
        matrix: ArrayLike, *, constant: float = 0.0, maximise: bool = False, **choices: Any
    ) -> "Problem":
        """Minimise xᵀQx + constant over bits x. The problem's `origin` gives results in that unit.

        Args:
            matrix: The square matrix Q, dense or sparse. Entries on both sides of the diagonal count.
            constant: Added to every value.
            maximise: Whether to maximise it instead.
            **choices: As for `maxcut`.
        """
        terms = matrices.with_constant(matrices.quadratic_terms("matrix", matrix), constant)
        return from_instance(instances.qubo(terms, maximise=maximise), **choices)

    @staticmethod
    def ising(
        couplings: ArrayLike,
        fields: ArrayLike = 0.0,
        *,
        constant: float = 0.0,
        maximise: bool = False,
        **choices: Any,
    ) -> "Problem":
        """Minimise sᵀJs + h · s + constant over spins s = ±1. The problem's `origin` gives energies.

        Args:
            couplings: The square matrix J, with 0 on the diagonal. A symmetric J counts each pair twice.
            fields: The vector h, or one number for all spins.
            constant: Added to every energy.
            maximise: Whether to maximise it instead.
            **choices: As for `maxcut`.
        """
        terms = matrices.ising_terms(couplings, fields, constant)
        return from_instance(instances.ising(terms, maximise=maximise), **choices)

    @staticmethod
    def hubo(
        terms: Mapping[Any, float], *, spins: bool = False, maximise: bool = False, **choices: Any
    ) -> "Problem":
        """Minimise a polynomial of any order on bits. The problem's `origin` gives results in its unit.

        Args:
            terms: The coefficient of each product of variables, by a tuple of their names. The empty
                tuple has the constant.
            spins: Whether the variables are ±1, and not 0 or 1.
            maximise: Whether to maximise it instead.
            **choices: As for `maxcut`.

        >>> Problem.hubo({("a", "b", "c"): 2, ("a",): -1})
        <Problem 'problem': 7 constraints on 3 variables>
        """
        return from_instance(encode(replace(from_terms(terms, spins=spins), maximise=maximise)), **choices)

    @staticmethod
    def parity_checks(
        checks: ArrayLike,
        targets: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        *,
        seed: int = 0,
        **choices: Any,
    ) -> "Problem":
        """The max-XORSAT problem whose code has this parity-check matrix.

        Args:
            checks: A matrix of bits. Each row is a variable, and each column a constraint.
            targets: A bit for each constraint, or one for all. By default they are random.
            weights: A number for each constraint. A shorter list is shared out evenly, in order.
            seed: For random targets.
            **choices: As for `maxcut`.
        """
        return from_instance(matrices.parity_checks(checks, targets, weights, seed), **choices)

    def __repr__(self) -> str:
        over = "" if self.field.is_binary else f" over {self.field.name}"
        return f"<Problem {self.name!r}: {self.constraints} constraints on {self.variables} variables{over}>"

    @property
    def constraints(self) -> int:
        return self.rows.shape[0]

    @property
    def variables(self) -> int:
        return self.rows.shape[1]

    @cached_property
    def field(self) -> Field:
        return checked_field(self.p, self.modulus)

    @property
    def solution_size(self) -> int:
        """The symbols of an assignment, as `objective` takes it."""
        return self.variables

    @property
    def least_output_qubits(self) -> int:
        """How many qubits the circuit ends with, whatever its constraints."""
        return self.field.width

    @property
    def shots_score_all(self) -> bool:
        """Whether the mean `objective` of shots is the whole expected score."""
        return True

    def quadric(self, constraint: int) -> tuple[int, ...] | None:
        """The matrix that gave this constraint's set, if one did."""
        return self._quadrics[constraint] if self._quadrics else None

    @property
    def code(self) -> dict[str, Any] | None:
        """The code that the problem declares, if it declares one."""
        return copy.deepcopy(self._declared.keys) if self._declared else None

    def make_code(self) -> Code:
        """The code of the rows. It keeps what it finds out, so a caller should keep it."""
        return Code(self.rows, self.field, self._declared.structure if self._declared else self._structure)

    def symmetries(self) -> np.ndarray:
        """A basis, as rows, of the changes to an assignment that no constraint can see."""
        return self.field.null_space(self.rows)

    @cached_property
    def accepts(self) -> np.ndarray:
        """Entry [i, v] says whether the value v satisfies constraint i."""
        table = np.zeros((self.constraints, self.field.order), bool)
        if self.field.is_binary:
            table[np.arange(self.constraints), self.targets] = True
        else:
            for row, accepted in zip(table, self.targets, strict=True):
                row[accepted] = True
        table.setflags(write=False)
        return table

    def objective(self, assignments: ArrayLike) -> np.ndarray:
        """F of one assignment, or of each row of a table of them."""
        values = arguments.symbols("assignments", assignments, self.field)
        if values.shape[-1:] != (self.variables,):
            cause = f"the shape is {values.shape}"
            raise InputError("assignments", cause, f"Give {self.variables} values for each assignment")
        if isinstance(self.rows, np.ndarray):
            sums = self.field.matmul(values, self.rows.T)
        else:  # bytes wrap around at an even number, which keeps the parity
            sums = (values.reshape(-1, self.variables) @ self.rows.T & 1).reshape(*values.shape[:-1], -1)
        return np.where(self.accepts[np.arange(self.constraints), sums], 1.0, -1.0) @ self.weights


def _with_quadrics_listed(
    targets: Any, field: Field
) -> tuple[Any, tuple[tuple[int, ...] | None, ...] | None]:
    """The targets with each {"quadric": matrix} replaced by its values, and each one's matrix."""
    if not isinstance(targets, list | tuple):
        return targets, None
    listed = list(targets)
    quadrics: list[tuple[int, ...] | None] = [None] * len(listed)
    for index, target in enumerate(targets):
        if isinstance(target, Mapping) and set(target) == {"quadric"}:
            quadrics[index], listed[index] = checked_quadric(f"targets[{index}]", target["quadric"], field)
    return listed, tuple(quadrics) if any(quadrics) else None


def from_instance(instance: instances.Instance, **choices: Any) -> Problem:
    clean = normalise(instance)
    return Problem(clean.rows, clean.targets, clean.weights, p=2, origin=clean.origin, **choices)


def normalised(problem: Problem) -> Problem:
    """A program over F_2, cleaned like any other input. Its origin gives back the objective that it had."""
    if problem.kind != "linsat" or not problem.field.is_binary or not isinstance(problem.amplitudes, str):
        cause = "this is for programs over F_2, without a table of amplitudes"
        raise InputError("normalise", cause, "Leave it out")
    origin = problem.origin or Origin("objective", tuple(f"x{index}" for index in range(problem.variables)))
    rows, columns = problem.rows.nonzero()
    places = np.delete(np.arange(origin.columns), list(origin.unused))
    matrix = instances.parity_rows(rows, places[columns], (problem.constraints, origin.columns))
    instance = instances.Instance(
        matrix, np.asarray(problem.targets), problem.weights, replace(origin, unused=())
    )
    clean = from_instance(instance, name=problem.name, **{key: getattr(problem, key) for key in _CHECKS})
    if clean.constraints == problem.constraints:  # then they keep their order, and so their code
        clean._initialise(_declared=problem._declared)
    return clean


def with_choices(problem: Problem, **choices: Any) -> Problem:
    """The same constraints, not checked again, with each choice that is not None in place of its own."""
    changed = copy.copy(problem)
    changed._initialise(**_checked(**{key: value for key, value in choices.items() if value is not None}))
    return changed


def with_notes(problem: Problem, notes: Iterable[str]) -> Problem:
    """The same problem, which must have an origin, with these notes before that origin's own."""
    assert problem.origin is not None
    changed = copy.copy(problem)
    changed._initialise(origin=replace(problem.origin, notes=(*notes, *problem.origin.notes)))
    return changed


def _checked(**choices: Any) -> dict[str, object]:
    return {key: _CHECKS[key](value) for key, value in choices.items()}


def _checked_degree(degree: Any) -> int | str | None:
    if not isinstance(degree, str):
        return None if degree is None else arguments.checked_count("degree", degree, 0)
    if degree.strip().lower() != BEST:
        raise InputError("degree", f"found {degree!r}", f"Give a whole number of 0 or more, or {BEST!r}")
    return BEST


def _checked_decoder(decoder: DecoderSpec) -> DecoderSpec:
    named_decoders(decoder)
    return decoder


def _checked_switch(value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError("allow_failures", f"found {value!r}", "Give true or false")
    return bool(value)


_CHECKS: dict[str, Callable[[Any], object]] = {
    "degree": _checked_degree,
    "decoder": _checked_decoder,
    "amplitudes": checked_amplitudes,
    "allow_failures": _checked_switch,
}
