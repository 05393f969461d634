"""The keys of a report, with the type of each value. docs/outputs.md says what they mean.

A report is a plain dict, which report.json holds as it is. mypy checks every writer and reader against these
types, and pydantic checks a saved report by them. The theory, the rivals and the validator each write a part,
so this module stands below them all.

A key that is `NotRequired` and has no comment is in every new report, but not in all that users have saved.
"""

from typing import Annotated, Any, Generic, NotRequired, TypeVar

from pydantic import Field, FiniteFloat, NonNegativeInt
from typing_extensions import TypedDict  # pydantic cannot read typing's own before Python 3.12

# The problem's variables in order or, under `origin`, the input's by name.
Assignment = TypeVar("Assignment")
InOrder = list[int]
ByName = dict[str, int]


class PlainFigure(TypedDict):
    """A number, and of what `kind` it is: exact, sampled, a bound, and so on."""

    value: float | None
    kind: str
    interval: NotRequired[list[float]]  # at 95%, if it was sampled
    note: NotRequired[str]  # a caveat, or why there is no value


# The problem and its state.


class BlockEntry(TypedDict):
    weight: float
    size: int
    accepted: NotRequired[int]


class ProblemSection(TypedDict):
    name: str
    p: NotRequired[int]
    modulus: NotRequired[int]  # for GF(2^b)
    constraints: int
    variables: int
    rank: int
    distance: int | None
    distance_exact: bool
    family: NotRequired[str]  # of a BCH or Reed–Muller code
    degree: int
    blocks: list[BlockEntry]


class AmplitudesSection(TypedDict, total=False):
    """Tilted amplitudes have `counts` and `tilts`. Others have `layers`, and a table if it is small."""

    name: str
    counts: list[FiniteFloat]
    tilts: list[FiniteFloat]
    layers: int
    errors: list[list[NonNegativeInt]]
    values: list[FiniteFloat]


class MergeEntry(TypedDict):
    constraints: Annotated[list[NonNegativeInt], Field(min_length=1)]
    weight: Annotated[FiniteFloat, Field(ge=0)]
    targets: list[NonNegativeInt]


class GibbsSection(TypedDict):
    beta: float
    delta: float
    lowest_degree: int | None
    paper_degree: float
    reached: PlainFigure
    energy: PlainFigure
    product: bool
    polynomial: list[FiniteFloat] | None
    series: list[FiniteFloat] | None


class HamiltonianSection(TypedDict):
    qubits: int
    terms: int
    constant: float
    bond_dimension: NotRequired[int]  # with the next, if the reference state is a matrix product state
    block_energies: NotRequired[list[FiniteFloat]]
    pairing: NotRequired[list[str]]  # if there is a device circuit, and it is not too wide
    gibbs: NotRequired[GibbsSection]  # unless the program gives its own polynomial


# What is predicted.


class ScoreFigures(TypedDict):
    expectation: PlainFigure
    formula: PlainFigure
    random: PlainFigure
    univariate: PlainFigure
    weight_aware_univariate: PlainFigure


class PredictionFigures(ScoreFigures):
    acceptance: PlainFigure


class PredictionSection(TypedDict):
    expectation: float | None
    acceptance: NotRequired[float]
    formula: float
    random: float
    univariate: float | None
    weight_aware_univariate: float | None
    exact: bool
    figures: NotRequired[PredictionFigures]


class DecoderEntry(TypedDict):
    """A built-in decoder also has those of the settings that it takes."""

    name: str
    rounds: NotRequired[int]
    bits: NotRequired[int]
    max_errors: NotRequired[int]
    priors: list[Annotated[int, Field(ge=0, lt=2**15)]]


class DecoderRecord(TypedDict):
    """The part of `failures` that says which errors the decoder finds."""

    decoder: DecoderEntry
    found: NotRequired[str]  # for a user's decoder: a bit for each error, in hexadecimal


class LayerRate(PlainFigure):
    layer: list[int]


class StepRate(LayerRate):
    block: int


class FailureRates(TypedDict):
    rates: list[LayerRate]
    effective_rates: list[StepRate]
    largest_rate: PlainFigure
    largest_effective_rate: PlainFigure
    bound: PlainFigure


class FailuresSection(DecoderRecord, FailureRates):
    acceptance: PlainFigure
    average: PlainFigure


class DegreeEntry(TypedDict):
    degree: int
    expectation: PlainFigure
    acceptance: PlainFigure


class BlockShares(TypedDict):
    value: list[float]
    kind: str


class RegimeFigure(PlainFigure):
    name: str


class ProfileFigure(PlainFigure):
    violated: list[int]


class TheorySection(TypedDict):
    eigenvalue: PlainFigure
    limit: PlainFigure
    gamma: PlainFigure
    alpha: BlockShares
    beta: BlockShares
    regime: NotRequired[RegimeFigure]  # for two blocks
    log2_assignments: NotRequired[ProfileFigure]  # over F_2
    opi_ratio: NotRequired[PlainFigure]  # for OPI
    prange_ratio: NotRequired[PlainFigure]  # for OPI


class TrialCounts(TypedDict):
    """Logarithms to base 10 of the runs that match the score, and its limit for many constraints."""

    finite: PlainFigure
    asymptotic: PlainFigure


class TrialsSection(TypedDict):
    prange: TrialCounts
    xp: NotRequired[TrialCounts]  # for quadrics


class ShotEntry(TypedDict, Generic[Assignment]):
    assignment: Assignment
    value: float
    count: int


class FeasibleSection(TypedDict, Generic[Assignment]):
    """Of the shots or runs that meet a model's constraints. Values are in its unit, with no penalty."""

    share: PlainFigure
    mean: PlainFigure
    best: Assignment | None
    best_value: float | None
    top: NotRequired[list[ShotEntry[Assignment]]]  # of shots


class RivalFigure(PlainFigure, Generic[Assignment], total=False):
    """A classical method's mean for one run, with what it found if it ran."""

    runs: int
    best_value: float
    best: Assignment
    sweeps: int
    feasible: FeasibleSection[Assignment]  # for a model with penalties


class RivalFigures(TypedDict, Generic[Assignment]):
    random: RivalFigure[Assignment]
    prange: RivalFigure[Assignment]
    annealing: RivalFigure[Assignment]
    optimum: RivalFigure[Assignment]


class RivalsVerdict(TypedDict):
    winner: str | None
    verdict: str


class RivalsSection(RivalFigures[InOrder], RivalsVerdict):
    pass


# The circuit and its costs.


class OptionsSection(TypedDict):
    seed: int
    effort: int
    textbook: bool
    precision: NotRequired[float]
    minimise: NotRequired[str]


class ResourcesSection(TypedDict):
    qubits: int
    two_qubit_gates: int
    two_qubit_depth: int
    one_qubit_gates: int
    moments: int


class NoiseSection(TypedDict):
    fidelity: float
    duration_ns: float
    errors: dict[str, float]
    tracked: bool


class NoisyFigures(TypedDict):
    expectation: PlainFigure  # of the accepted shots
    acceptance: PlainFigure
    kept_gain: PlainFigure


class LowerDegreeEntry(NoisyFigures):
    degree: int


class NoisyPredictionSection(NoisyFigures):
    lower_degree: NotRequired[LowerDegreeEntry]  # if one would do better on this device


class LogicalCosts(TypedDict):
    qubits: NotRequired[int]
    toffoli: int
    rotations: int
    cliffords: NotRequired[int]
    gates: int
    t_count: NotRequired[int]
    two_qubit_gates: int


class StageEntry(LogicalCosts):
    name: str


class RareFailures(TypedDict):
    rate: float
    expected_loss: float | None
    most_loss: float


class LogicalSection(LogicalCosts):
    precision: NotRequired[float]
    t_per_rotation: NotRequired[int]
    approximation_error: NotRequired[float]
    failures: NotRequired[RareFailures]
    stages: list[StageEntry]


class ReadoutSection(TypedDict):
    matrix: list[list[int]]
    offset: list[int]


class PassEntry(TypedDict):
    name: str
    seconds: float
    two_qubit_gates: int


class DroppedSection(TypedDict):
    qubits: list[list[int]]
    couplers: list[list[list[int]]]


class SurfaceCodeAssumptions(TypedDict):
    qualtran: str
    model: str
    citation: str
    physical_error_rate: float
    cycle_microseconds: float
    error_budget: float
    factories: int
    factory_distances: list[int]
    routing_overhead: float


class SurfaceCodeSection(TypedDict):
    """It has either the four figures or, if no layout meets the error budget, `unreachable`."""

    distance: NotRequired[int]
    physical_qubits: NotRequired[int]
    hours: NotRequired[float]
    failure_probability: NotRequired[float]
    unreachable: NotRequired[str]
    assumptions: SurfaceCodeAssumptions


class YokedCodeAssumptions(TypedDict):
    citations: list[str]
    physical_error_rate: float
    cycle_microseconds: float
    error_budget: float
    steps_per_toffoli: float
    steps_per_t: float
    steps_per_clifford: float
    slowdown: float


class YokedCodeSection(TypedDict):
    """It has either the figures and the layout or, if no layout meets the error budget, `unreachable`."""

    physical_qubits: NotRequired[int]
    hours: NotRequired[float]
    failure_probability: NotRequired[float]
    clifford_share: NotRequired[float]
    hot_distance: NotRequired[int]
    cold_distance: NotRequired[int]
    magic_states: NotRequired[str]
    unreachable: NotRequired[str]
    assumptions: YokedCodeAssumptions


# Validation and shots.


class ValidationSection(TypedDict):
    passed: bool
    failures: list[str]
    method: str
    seconds: float
    fidelity: float | None
    distance: float | None
    distance_is_bound: bool
    flag_probability: float | None
    expectation: float | None
    sampled_errors: NotRequired[int | None]
    sampled_paths: NotRequired[int | None]
    not_checked: NotRequired[list[str]]
    gibbs_distance: NotRequired[float | None]
    block_energies: NotRequired[list[float]]


class Histogram(TypedDict):
    """The bins' `values`, and each series' share of its `draws` in each bin."""

    values: list[float]
    sampled: list[float]
    guessing: list[float]
    ideal: NotRequired[list[float]]  # if the state was simulated
    draws: NotRequired[dict[str, int]]


class Approximation(TypedDict):
    """What the sparse sampler gave up to keep its terms few."""

    dropped: float  # the probability in a shot's small terms, on average
    cut: float  # the share of shots in which a qubit was measured too soon


class ShotSource(TypedDict):
    """The part of `samples` that says where the shots came from."""

    source: NotRequired[str]
    sampler: NotRequired[str]  # the class of a user's sampler
    noise_scale: NotRequired[float]  # for simulated noise
    simulator: NotRequired[str]
    approximation: NotRequired[Approximation]
    seed: NotRequired[int]


class EnergySection(TypedDict):
    """A Hamiltonian's energy from the shots of all `settings`, and each block's share of it."""

    total: PlainFigure
    blocks: list[PlainFigure]
    settings: list[str]


class SamplesSection(ShotSource, Generic[Assignment]):
    shots: int
    accepted: NotRequired[int]
    mean: float | None
    best: Assignment | None
    best_value: float | None
    acceptance: NotRequired[PlainFigure]
    postselected: NotRequired[PlainFigure]
    raw: NotRequired[PlainFigure]
    kept_gain: NotRequired[PlainFigure]
    top: NotRequired[list[ShotEntry[Assignment]]]
    histogram: NotRequired[Histogram]
    validated_by: NotRequired[str | None]
    energy: NotRequired[EnergySection]
    feasible: NotRequired[FeasibleSection[Assignment]]  # for a model with penalties


class ModelSection(TypedDict):
    constraints: int  # the hard ones
    auxiliary: int
    penalty: float
    safe_penalty: float


class OriginSection(TypedDict):
    """The scores and assignments again, in the input's own unit and names."""

    unit: str
    lower_is_better: bool
    scale: float
    offset: float
    notes: list[str]
    model: NotRequired[ModelSection]  # for clauses, polynomials and constrained models
    prediction: ScoreFigures
    rivals: NotRequired[RivalFigures[ByName]]  # if the report has them
    samples: NotRequired[SamplesSection[ByName]]  # if the report has them


class Report(TypedDict):
    """The content of report.json, as a plain dict. It has the sections for the work that was done."""

    format: int
    version: str
    problem: ProblemSection
    amplitudes: NotRequired[AmplitudesSection]
    prediction: PredictionSection
    hamiltonian: NotRequired[HamiltonianSection]  # for that kind of problem
    merged: NotRequired[list[MergeEntry]]  # if rows are zero or proportional
    failures: NotRequired[FailuresSection]  # if the decoder may fail
    degrees: NotRequired[list[DegreeEntry]]  # if the degree was searched for
    warnings: NotRequired[list[str]]
    theory: NotRequired[TheorySection]  # from `predict`
    trials: NotRequired[TrialsSection]  # from `predict` and `estimate`, for OPI
    options: NotRequired[OptionsSection]  # from `compile` and `estimate`
    resources: NotRequired[ResourcesSection]  # with a device circuit
    noise: NotRequired[NoiseSection]  # with a device circuit and a calibration
    noisy_prediction: NotRequired[NoisyPredictionSection]  # from `predict_noisy`, `run` and `mdqi compile`
    decoder: NotRequired[str]  # with a logical circuit
    logical: NotRequired[LogicalSection]  # with a logical circuit
    readout: NotRequired[ReadoutSection]  # with a logical circuit
    passes: NotRequired[list[PassEntry]]  # from `compile` and `estimate`
    device: NotRequired[dict[str, Any]]  # from these too: a device profile, which has its own schema
    dropped: NotRequired[DroppedSection]  # if the calibration lacks some qubits or couplers
    program: NotRequired[dict[str, Any]]  # from `compile` and `estimate`: a program file, likewise
    origin: NotRequired[OriginSection]  # if the problem was made from another kind of input
    surface_code: NotRequired[SurfaceCodeSection | None]  # from `estimate`; None without Qualtran
    yoked_code: NotRequired[YokedCodeSection]  # from `estimate`
    validation: NotRequired[ValidationSection]  # once validated
    samples: NotRequired[SamplesSection[InOrder]]  # once sampled
    rivals: NotRequired[RivalsSection]  # from `predict`, `run` and `sample`
