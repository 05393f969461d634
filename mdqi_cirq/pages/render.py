"""Fills a template. Every value is escaped, so a name from a user's file stays text."""

import functools
from importlib import metadata
from typing import Any

import jinja2
from markupsafe import Markup, escape

from ..phrases import printable
from ..version import VERSION

FORMAT = 1

_LIBRARIES = ("cirq-core", "cirq-google", "qsimcirq", "numpy", "scipy", "numba")


def render(template: str, *, whole: bool, **values: Any) -> str:
    """A `whole` page, or else a part for a notebook, whose styles touch nothing around it."""
    return (
        _environment()
        .get_template(template)
        .render(whole=whole, format=FORMAT, versions=_versions(), **values)
    )


def number(value: float | None, digits: int = 4) -> str:
    """Large values keep every whole digit."""
    if value is None:
        return "–"
    return (
        f"{value:,.0f}"
        if isinstance(value, int) or 10**digits <= abs(value) < 1e15
        else f"{value:.{digits}g}"
    )


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mdqi_cirq.pages", "."),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value if isinstance(value, Markup) else escape(printable(str(value))),
    )
    environment.filters |= {"number": number, "percent": lambda share, digits=1: f"{share:.{digits}%}"}
    return environment


@functools.cache
def _versions() -> str:
    return ", ".join([f"mdqi-cirq {VERSION}", *(f"{name} {metadata.version(name)}" for name in _LIBRARIES)])
