"""Lines that hold printed Python values: networkx's dicts of attributes, tuples, and whole rows."""

import re

from .source import Source, quoted

_ATTRIBUTES = re.compile(r"[\s,;|](\{(?:\s*['\"].*)?\})$")
_NUMBER = r"""['"]: *(?:np\.\w+\()?"""
_WEIGHT = re.compile(rf"""['"]weight{_NUMBER}([^,}})]*)""", re.IGNORECASE)
_NUMERIC = re.compile(rf"""['"](\w+){_NUMBER}-?[0-9]""")
_TUPLE_NAMES = re.compile(r"\s*(\([^()\"]*\))([\s,;|]+)(\([^()\"]*\))")
_KEYED = re.compile(r"^\s*\(([^(),]+,[^(),]+)\)[\s:,;]+([^\s(),]+),?$")  # a pair, and then its value
_ROW = re.compile(r"\s*[(\[]+([^()\[\]]*)[)\]]+,?")


def unprinted(line: str) -> str:
    """The line as plain cells. Of an edge's attributes only the weight stays, which is 1 by default."""
    if line.endswith("}") and (found := _ATTRIBUTES.search(line)):
        weight = _WEIGHT.search(found[1])
        line = line[: found.start(1)] + (weight[1] if weight else "1")
    if not line.lstrip().startswith(("(", "[")):
        return line
    if names := _TUPLE_NAMES.match(line):
        return f'"{names[1]}"{names[2]}"{names[3]}"{line[names.end() :]}'
    row = _ROW.fullmatch(_KEYED.sub(r"(\1, \2)", line))
    return re.sub(r"'([^'\"]*)'", r'"\1"', row[1]) if row else line


def note_ignored_attributes(source: Source) -> None:
    """Numbers under another key may be what the user means by the weights."""
    found = (match[1] for line in source.head if (match := _ATTRIBUTES.search(line)))
    keys = dict.fromkeys(key for text in found for key in _NUMERIC.findall(text) if key.lower() != "weight")
    if keys:
        shown = ", ".join(map(quoted, list(keys)[:10]))
        source.notes.append(f"These attributes were ignored: {shown}. An edge with no 'weight' weighs 1.")
