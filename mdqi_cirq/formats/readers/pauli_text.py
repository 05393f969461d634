"""Splits the text of a Pauli sum into terms, as OpenFermion, Cirq, Qiskit, a table or a person writes it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...compiler.errors import InputError
from .source import Source, quoted

_REAL = r"(?:[0-9]+(?:[.,][0-9]+)*\.?|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_PLAIN = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_NUMBER = rf"(?P<real>{_REAL})(?:\s*[+-]\s*(?P<imaginary>{_PLAIN})j)?(?![0-9j.])"
_TOKEN = re.compile(
    rf"(?P<sign>[+-])|{_NUMBER}|(?P<zero>0j)"
    r"|(?P<letter>[ixyz])(?:_?|\((?:q\()?)(?P<qubit>[0-9]{1,9})(?![0-9.])"
    r"|(?P<word>[ixyz]+)(?![a-z0-9])|(?P<identity>\[\s*\])|(?P<gap>[\s*,;|\"'()\[\]@⊗·]|np\.\w+)",
    re.IGNORECASE,
)
_LABEL = re.compile(r"""['"](-?[IXYZ]+)['"]""")
_TUPLES = re.compile(r"""\s*(?:SparsePauliOp\.from_list\()?\[\s*[(\[]\s*['"][IXYZ]+['"]""")


@dataclass
class Term:
    """It has a dense `word`, or `factors` on numbered qubits, or neither if it is the constant."""

    line: int
    sign: int = 1
    number: str | None = None
    imaginary: float = 0.0
    word: str = ""
    factors: list[tuple[int, str]] = field(default_factory=list)
    has_operator: bool = False

    @property
    def is_empty(self) -> bool:
        return self.number is None and not self.has_operator


def is_from_qiskit(text: str) -> bool:
    """The printed form of a `SparsePauliOp`, or of its `to_list()`."""
    return "SparsePauliOp" in text[:2000].partition("(")[0] or bool(_TUPLES.match(text))


def read_terms(source: Source) -> Iterator[Term]:
    started, sign = False, 1
    for number, line in _qiskit_lines(source) if is_from_qiskit(source.text) else source.content():
        try:
            *terms, rest = line_terms(number, line, sign)
        except InputError:
            if started or not re.match(r'[\s",;]*(?![IXYZ]+(?![a-z]))[^\W\d]', line):
                raise
            source.note_title(number, line)
            continue
        started, sign = started or bool(terms), rest.sign
        yield from terms


def line_terms(number: int, line: str, sign: int = 1) -> list[Term]:
    """The last is empty, and has the sign that the line leaves for the next."""
    tokens = _tokens(number, re.sub(r"^\s*H\s*=|\s#.*", "", line))
    terms = [Term(number, sign)]
    # In `XZ -0.5` the sign is the coefficient's, and starts no new term.
    numbers = [token for token in tokens if token["real"]]
    label_first = numbers == tokens[-1:] and not any(token["sign"] for token in tokens[1:-2])
    for token in tokens:
        if token["sign"] and not terms[-1].is_empty and not (label_first and _is_attached(token)):
            terms.append(Term(number))
        _add(terms[-1], token)
    return terms if terms[-1].is_empty else [*terms, Term(number)]


def _is_attached(sign: re.Match[str]) -> bool:
    """`XZ + 2` is a sum, and `XZ +2` a term with its coefficient."""
    return not sign.string[sign.end() :].startswith(" ") and not sign.string[: sign.start()][-1:].isalnum()


def _tokens(number: int, line: str) -> list[re.Match[str]]:
    tokens, place = [], 0
    while place < len(line):
        if not (token := _TOKEN.match(line, place)):
            remedy = "Write real terms such as 0.5 XZI or 0.5 X0 Z1"
            raise InputError(f"line {number}", f"cannot read {quoted(line[place:])}", remedy)
        place = token.end()
        if not token["gap"]:
            tokens.append(token)
    return tokens


def _add(term: Term, token: re.Match[str]) -> None:
    place = f"line {term.line}"
    if token["sign"]:
        term.sign *= -1 if token["sign"] == "-" else 1
    elif token["real"] or token["zero"]:
        if term.number is not None:
            raise InputError(place, "a term has two numbers", "Put + or a new line between terms")
        term.number, term.imaginary = token["real"] or "0", float(token["imaginary"] or 0)
    else:
        if token["word"] and term.word and len(token["word"]) > 1:
            raise InputError(place, "a term has two strings", "Put + or a new line between terms")
        term.word += (token["word"] or "").upper()
        term.factors += [(int(token["qubit"]), token["letter"].upper())] if token["letter"] else []
        term.has_operator = True


def _qiskit_lines(source: Source) -> Iterator[tuple[int, str]]:
    """Each label with its coefficient, numbered by the label's line."""
    text, marker, rest = source.text.partition("coeffs=")
    labels = list(_LABEL.finditer(text))
    if "..." in source.text:
        raise InputError("terms", "Qiskit left some out, and printed dots", "Save str(operator.to_list())")
    if marker:
        numbers = rest.strip("[]() \n").split(",")
    else:
        ends = [label.start() for label in labels[1:]] + [len(text)]
        numbers = [text[label.end() : end] for label, end in zip(labels, ends, strict=False)]
    if len(numbers) != len(labels):
        raise InputError("coeffs", f"there are {len(numbers)} for {len(labels)} labels", "Give one for each")
    line, place = 1, 0
    for label, number in zip(labels, numbers, strict=True):
        line, place = line + text.count("\n", place, label.start()), label.start()
        yield (
            line,
            f"{'-' * label[1].count('-')}{' '.join(number.split())} {label[1].lstrip('-')}".replace("[", " "),
        )
