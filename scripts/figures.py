"""Redraws the five figures of arXiv:2605.10666, and one of finite sizes, in docs/figures.

python scripts/figures.py [FOLDER]
"""

import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from mdqi_cirq import theory

HALVES = [1, 1]


def panels(rows=1, columns=1):
    figure = Figure(figsize=(4 * columns + 2.4 / columns, 3 * rows + 0.8 / rows), layout="tight")
    return figure, np.ravel(figure.subplots(rows, columns))


def gamma_against_weight(normalised):
    figure, (axes,) = panels()
    weights = np.geomspace(0.01, 100, 161) if normalised else np.linspace(0.02, 5, 161)
    for mu in map(Fraction, ("1/2", "1/4", "1/8", "1/100")):
        values = np.array([theory.gamma([1, g], HALVES, float(mu)).value for g in weights])
        axes.plot(weights, values / (1 + weights) if normalised else values, label=f"μ = {mu}")
    axes.axvline(1, color="black", linestyle="--", linewidth=1)
    axes.set(
        xlabel="weight g",
        ylabel="Γ / (1 + g)" if normalised else "Γ",
        xscale="log" if normalised else "linear",
    )
    axes.legend(loc="center right" if normalised else "upper left")
    return figure


def against_univariate():
    figure, grid = panels(2, 2)
    mus = np.linspace(0, 0.5, 101)
    for axes, g in zip(grid, (2, 3, 5, 8), strict=True):
        axes.plot(mus, [theory.gamma([1, g], HALVES, mu).value for mu in mus], "C0", label="multivariate")
        axes.plot(mus, (1 + g) * np.sqrt(mus * (1 - mus)), "C3--", label="univariate")
        axes.set(title=f"g = {g}", xlabel="μ = l / m", ylabel="F / m")
    grid[0].legend()
    return figure


def against_prange(weights):
    figure, grid = panels(2, 2)
    rates = np.linspace(0, 1, 101)
    for axes, g in zip(grid, map(Fraction, weights), strict=True):
        axes.plot(rates, [theory.opi_ratio(float(g), x) for x in rates], "C0", label="multivariate DQI")
        axes.plot(rates, [theory.prange_ratio(float(g), x) for x in rates], "C1--", label="weighted Prange")
        axes.axvline(0.5, color="grey", linestyle=":")
        axes.set(title=f"g = {g}", xlabel="n / p", ylabel="share of weight satisfied")
    grid[0].legend()
    return figure


def finite_sizes():
    figure, (axes,) = panels()
    lengths = [20, 40, 100, 200, 400, 1000, 2000, 4000]
    for colour, mu in enumerate((0.25, 0.1, 0.05)):
        tops = [theory.top_eigenvalue([1, 3], [m // 2] * 2, round(mu * m)) / m for m in lengths]
        axes.plot(lengths, tops, f"C{colour}.-", label=f"μ = {mu}")
        axes.axhline(theory.gamma([1, 3], HALVES, mu).value, color=f"C{colour}", linestyle="--")
    axes.set(xlabel="constraints m", ylabel="top eigenvalue / m, and Γ (dashed)", xscale="log")
    axes.legend()
    return figure


FIGURES = {
    "gamma": lambda: gamma_against_weight(normalised=False),
    "gamma-normalised": lambda: gamma_against_weight(normalised=True),
    "univariate": against_univariate,
    "opi": lambda: against_prange(["3/2", "2", "3", "10"]),
    "opi-light": lambda: against_prange(["1/2", "1/4", "1/8", "1/10"]),
    "finite": finite_sizes,
}

if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "docs/figures"
    folder.mkdir(parents=True, exist_ok=True)
    for name, draw in FIGURES.items():
        draw().savefig(folder / f"{name}.png", dpi=80)
