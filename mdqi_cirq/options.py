"""Every option of the commands and the public functions, defined once.

The command line's flags, the options' entries in docstrings and the wording of messages all follow from
`OPTIONS`. A test holds the functions' signatures to it. This module loads nothing slow.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .compiler.options import GOALS, HIGHEST_EFFORT, Options
from .formats.readers.reading import FORMATS

DEFAULT_DEVICE = "willow_pink"
DEFAULT_SHOTS = 1000


@dataclass(frozen=True)
class Option:
    """A flag of some commands, and a keyword of some functions.

    Attributes:
        name: The keyword. The flag has hyphens in place of underscores.
        type: What the flag's text is converted to. The keyword may take more, such as a device object.
        default: The keyword's default. None leaves the choice to the program, the file or the device.
        help: What it does, in words that suit both the flag and the keyword.
        commands: The commands of `mdqi` that take the flag.
        functions: The functions of `mdqi_cirq` that take the keyword.
        words: The values that have names.
        metavar: What `--help` shows in place of the value.
        in_python: What else the keyword takes.
        axis: If a sweep takes several values of it, the keyword of `sweep` for them.
    """

    name: str
    type: type
    default: Any
    help: str
    commands: tuple[str, ...]
    functions: tuple[str, ...]
    words: tuple[str, ...] = ()
    metavar: str | None = None
    in_python: str = ""
    axis: str | None = None

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def description(self) -> str:
        """The help, with the `words` in place of its braces."""
        return self.help.format(", ".join(self.words))

    def keyword_in(self, function: str) -> str:
        return self.axis if self.axis and function == "sweep" else self.name


_COMPILING_COMMANDS = ("run", "compile", "validate", "estimate", "sample", "sweep")
_READING_COMMANDS = (*_COMPILING_COMMANDS, "predict", "convert")
_REPORTING_COMMANDS = ("run", "compile", "validate", "estimate", "sample", "predict")
_COMPILING_FUNCTIONS = ("run", "compile", "estimate", "sweep")
_CHOOSING_FUNCTIONS = (*_COMPILING_FUNCTIONS, "predict")

# These override the keys of the same names in a program.
CHOICES = (
    Option(
        "degree",
        str,
        None,
        "The degree l, in place of the program's own, or best to search for the highest score.",
        _READING_COMMANDS,
        _CHOOSING_FUNCTIONS,
        words=("best",),
        metavar="L|best",
        axis="degrees",
    ),
    Option(
        "decoder",
        str,
        None,
        "The decoder, in place of the program's own: {}.",
        _READING_COMMANDS,
        _CHOOSING_FUNCTIONS,
        words=(
            "auto",
            "linear",
            "lookup",
            "majority",
            "trapping",
            "bch",
            "reed-muller",
            "berlekamp-massey",
            "bit-flip",
            "belief-propagation",
        ),
        metavar="NAME[:KEY=VALUE,...]",
        in_python="It may also be a dict of a name and settings, or a decoder of your own.",
        axis="decoders",
    ),
    Option(
        "amplitudes",
        str,
        None,
        "The amplitudes, in place of the program's own: {}. Of these, optimal is the paper's eigenvector.",
        _READING_COMMANDS,
        _CHOOSING_FUNCTIONS,
        words=("auto", "best", "optimal", "tilted", "rectangle", "univariate", "weight-aware"),
        metavar="NAME",
        in_python="It may also be a dict of `layers` and `values`.",
        axis="amplitudes",
    ),
    Option(
        "allow_failures",
        bool,
        None,
        "Let the decoder fail: past the degree that is sure to decode, or rarely, to save qubits.",
        _READING_COMMANDS,
        _CHOOSING_FUNCTIONS,
    ),
)

_TARGET = (
    Option(
        "device",
        str,
        DEFAULT_DEVICE,
        "A built-in device ({}), or a file with a device's profile or calibration.",
        (*_COMPILING_COMMANDS, "predict"),  # `mdqi predict` ignores it
        _COMPILING_FUNCTIONS,
        words=("willow_pink", "weber", "rainbow", "sycamore", "all-to-all"),
        metavar="NAME|FILE",
        in_python="It may also be a `grid`, or cirq_google's GridDevice, Calibration or noise properties.",
        axis="devices",
    ),
    Option(
        "gate",
        str,
        None,
        "The native two-qubit gate, in place of the device's own: {}.",
        _COMPILING_COMMANDS,
        _COMPILING_FUNCTIONS,
        words=("cz", "sqrt_iswap", "syc"),
        metavar="NAME",
    ),
)

# These are the fields of the compiler's `Options`.
STEERING = (
    Option(
        "seed",
        int,
        Options.seed,
        "For whatever is random: searches, shots, classical methods, and targets that a file leaves open.",
        _READING_COMMANDS,
        (*_CHOOSING_FUNCTIONS, "sample", "load"),
        metavar="N",
        axis="seeds",
    ),
    Option(
        "effort",
        int,
        Options.effort,
        f"0 to {HIGHEST_EFFORT}. Each level about doubles the search for fewer gates.",
        _COMPILING_COMMANDS,
        _COMPILING_FUNCTIONS,
    ),
    Option(
        "textbook",
        bool,
        Options.textbook,
        "Emit the paper's steps 1 to 6 literally, with weight and syndrome registers.",
        _COMPILING_COMMANDS,
        _COMPILING_FUNCTIONS,
    ),
    Option(
        "precision",
        float,
        Options.precision,
        "The error that synthesising all rotations may add, which sets the T count.",
        ("estimate",),
        ("compile", "estimate"),
    ),
    Option(
        "minimise",
        str,
        Options.minimise,
        "What to have least of: {}. By default noise while a signal can survive on a calibrated device, "
        "and otherwise gates; or toffolis in an estimate that cannot fit.",
        _COMPILING_COMMANDS,
        _COMPILING_FUNCTIONS,
        words=GOALS,
        metavar="GOAL",
    ),
)

_RUNNING = (
    Option(
        "method",
        str,
        "auto",
        "How to validate: {}. The last runs each stage alone, on random inputs.",
        ("run", "validate"),
        ("run", "validate"),
        words=("auto", "qsim", "sparse", "mps", "sampled"),
        metavar="NAME",
    ),
    Option(
        "shots",
        int,
        DEFAULT_SHOTS,
        "The shots to draw.",
        ("run", "sample", "sweep"),
        ("run", "sample", "sweep"),
    ),
    Option("noisy", bool, False, "Simulate the device's noise model.", ("sample", "sweep"), ("sample",)),
    Option(
        "noise_scale",
        float,
        None,
        "Simulate the device's noise model with each error multiplied by this.",
        ("sample", "sweep"),
        ("sample", "sweep"),
        metavar="X",
        axis="noise_scales",
    ),
    Option(
        "simulator",
        str,
        "auto",
        "What simulates the noise: {}. The last reaches any width, and approximates coherent errors.",
        ("sample",),
        ("sample",),
        words=("auto", "qsim", "sparse"),
        metavar="NAME",
    ),
    Option(
        "measured",
        Path,
        None,
        "Score the shots of this saved cirq.Result, and draw none.",
        ("sample",),
        ("sample",),
        metavar="FILE",
        in_python="It may also be the cirq.Result itself.",
    ),
    Option("rivals", bool, True, "Run the classical methods too.", ("predict",), ("predict",)),
    Option("workers", int, None, "Local processes. By default, one for each core.", ("sweep",), ("sweep",)),
    Option(
        "scheduler",
        str,
        None,
        "The address of a Dask scheduler to run on.",
        ("sweep",),
        ("sweep",),
        metavar="ADDRESS",
    ),
)

_OUTPUT = (
    Option(
        "out", Path, None, "Write the report, and any circuit, here.", _REPORTING_COMMANDS, (), metavar="DIR"
    ),
    Option(
        "json",
        bool,
        False,
        "Print the result as JSON, and nothing else, on standard output.",
        (*_REPORTING_COMMANDS, "sweep"),
        (),
    ),
)


def _reading(name: str, kind: type, shown: str | tuple[str, ...], help: str) -> Option:
    """An option of `load`. `shown` is the metavar, or else all the values that there are."""
    if isinstance(shown, str):
        return Option(name, kind, None, help, _READING_COMMANDS, ("load",), metavar=shown)
    metavar = "|".join(shown) if len(shown) == 2 else "NAME"
    return Option(name, kind, None, help, _READING_COMMANDS, ("load",), shown, metavar)


# These say how to read an input.
READING = (
    _reading("format", str, FORMATS, "The input's format, if its content misleads: {}."),
    _reading(
        "weights",
        str,
        "LIST|FILE",
        "For a parity-check matrix, as numbers or a file. A short list is shared evenly.",
    ),
    _reading(
        "targets",
        str,
        "LIST|FILE",
        "For a parity-check matrix, as numbers or a file. By default they are random.",
    ),
    _reading(
        "constraints",
        str,
        ("rows", "columns"),
        "Which side of a matrix they are: {}. By default, the longer.",
    ),
    _reading("circulant", int, "SIZE", "For the base matrix of a quasi-cyclic code: the size of each block."),
    _reading("part", str, "NAME|NUMBER", "Which sheet, array, graph or problem, if the file has several."),
    _reading("goal", str, ("min", "max"), "For a model, in place of its file's or its format's: {}."),
    _reading(
        "penalty",
        float,
        "NUMBER",
        "The least that breaking a hard constraint costs. By default, enough to keep the optimum.",
    ),
    _reading("beta", float, "NUMBER", "For a Pauli sum: the inverse temperature of its Gibbs state."),
    _reading(
        "delta", float, "NUMBER", "For a Gibbs state: the error allowed, in trace norm. By default, 0.01."
    ),
    _reading("polynomial", str, "LIST", "For a Pauli sum, in place of a Gibbs state: a_0,a_1,... of P."),
    _reading("encoding", str, "NAME", "The code page of text that is not Unicode, such as cp1251."),
    _reading(
        "decimal", str, ("point", "comma"), "The decimal mark, where 1.234 or 1,234 leaves it open: {}."
    ),
    Option(
        "normalise", bool, False, "Merge a program file's repeated constraints.", _READING_COMMANDS, ("load",)
    ),
)

OPTIONS = {option.name: option for option in (*_TARGET, *CHOICES, *STEERING, *_RUNNING, *_OUTPUT, *READING)}


def keywords_for(function: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `values` that are options of the public function of this name."""
    taken = [option for option in OPTIONS.values() if function in option.functions]
    return values_of(taken, values)


def values_of(options: Iterable[Option], values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `values` that belong to these options."""
    return {option.name: values[option.name] for option in options if option.name in values}
