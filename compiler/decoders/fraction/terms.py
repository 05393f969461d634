"""From the power sums to the terms of a continued fraction, in place.

Let Λ = Π (x - a) over the points a in error, and let N / Λ = Σ y π(a) / (x - a), for the product π of all
the nodes' π_k. At a node this fraction is linear in the power sums. Its *terms* are the lines L_k in

    P_0 = Λ,    P_1 = N,    P_k = L_k P_(k+1) + π_k P_(k+2),

so L_k is the *ratio* P_k / P_(k+1) at node k. Each term takes the ratio at every later node one level
down, by one inverse. That is Thiele's interpolation, which the entries of Google's contest (arXiv:2610.23832)
brought to this problem. Here it is done in *groups*: the matrix of a group's terms takes a later ratio down
all of their levels at once. After as many terms as there are errors, the rest are 0.
"""

import functools
import itertools
from collections.abc import Sequence

import numpy as np

from ...algebra.extension_field import ExtensionField
from ...algebra.quadratic_field import QuadraticField
from ...arithmetic.extension.inverses import invert
from ...arithmetic.extension.products import multiply
from ...arithmetic.extension.symbols import Symbols, symbol_map
from ...ir.builder import Computation
from ...ir.circuit import Circuit, Op
from ...ir.counts import count
from .mobius import is_pole, mobius
from .nodes import Node, NodeBuilder, first_nodes, product_at


def terms(field: ExtensionField, sizes: Sequence[int]) -> Computation:
    """|S_0 … S_(2l - 1)⟩ → the l terms, in groups of these sizes. It keeps a qubit for each group but one."""
    builder, nodes = NodeBuilder("terms", field), first_nodes(field, sum(sizes))
    symbols = builder.symbols(2 * len(nodes))
    ratios = [symbols[2 * index : 2 * index + 2] for index in range(len(nodes))]
    builder.call(symbol_map("values at the nodes", field, _values_from_sums(field, nodes)))
    for ratio in ratios[: sizes[0]]:
        builder.apply(invert(builder.pairs), builder.wires(*ratio))
    for start, stop in itertools.pairwise(np.cumsum([0, *sizes]).tolist()):
        builder.call(_interpolate(builder, nodes[start:stop], ratios[start:stop]))
        if stop < len(nodes):
            (ended,) = builder.take(1)
            builder.call(_descend(builder, nodes[start:], ratios[start:], stop - start, ended, start == 0))
    return builder.computation(builder.wires(*symbols))


@functools.cache
def group_sizes(field: ExtensionField, degree: int, largest: int) -> tuple[int, ...]:
    """Those that take the fewest Toffolis. The last group needs no matrix, so it may be of any size."""
    pairs = QuadraticField.over(field)
    product, step, descent = (count(one).toffoli for one in (multiply(field), invert(pairs), mobius(pairs)))
    cheapest: list[tuple[int, tuple[int, ...]]] = []  # by the number of nodes that are left
    for left in range(degree + 1):
        choices: list[tuple[int, tuple[int, ...]]] = [(step * left * (left - 1) // 2, (left,))]
        for size in range(3, min(largest, left - 1) + 1):
            matrix = 2 * product * size * size  # to make it and to undo it
            own = step * size * (size - 1) // 2 + matrix + descent * (left - size)
            cost, later = cheapest[left - size]
            choices.append((own + cost, (size, *later)))
        cheapest.append(min(choices))
    return cheapest[degree][1]


def divisions(sizes: Sequence[int]) -> int:
    """How many values at nodes `terms` takes for non-zero."""
    later = sum(sizes) - np.cumsum(sizes)
    return sizes[0] + sum(size * (size - 1) // 2 for size in sizes) + int(later.sum())


def _values_from_sums(field: ExtensionField, nodes: Sequence[Node]) -> np.ndarray:
    """At a node π(a) / (x - a) = (π(x) - π(a)) / (x - a), in which a^j has the factor ⌊π / x^(j + 1)⌋."""
    vanishing = np.ones(1, np.int64)
    for node in nodes:
        shifted = np.pad(vanishing, (2, 0)) ^ np.pad(vanishing, 1)
        vanishing = field.multiply_add(np.pad(vanishing, (0, 2)), node.constant, shifted)
    points, columns = [node.value for node in nodes], [np.ones(len(nodes), np.int64)]
    for coefficient in vanishing[-2:0:-1]:
        columns.append(nodes[0].pairs.multiply(columns[-1], points) ^ coefficient)
    high, low = np.divmod(np.transpose(columns[::-1]), field.order)
    return np.stack([low, high], axis=1).reshape(2 * len(nodes), -1)


def _interpolate(outer: NodeBuilder, nodes: Sequence[Node], ratios: Sequence[Symbols]) -> Circuit:
    """Turns a group's ratios into its terms. Cost: an inverse for each two nodes."""
    builder = outer.part("interpolate")
    for index, (node, term) in enumerate(zip(nodes, ratios, strict=True)):
        builder.shift(term, node.shift)
        for later, ratio in zip(nodes[index + 1 :], ratios[index + 1 :], strict=True):
            builder.add_multiples([*ratio, ratio[0]], [*term, term[1]], [1, 1, later.shift])
            builder.apply(invert(builder.pairs), builder.wires(*ratio))
            builder.scale_each(ratio, product_at(later, [node]))
    return builder.build()


def _descend(
    outer: NodeBuilder,
    nodes: Sequence[Node],
    ratios: Sequence[Symbols],
    size: int,
    ended: int,
    upturned: bool,
) -> Circuit:
    """Takes every ratio after the first `size` down through the terms that those have become.

    If `upturned`, they are still N / Λ, and not Λ / N. Where the fraction ends within the group, every
    numerator or every denominator is 0. In the second case `ended` is set and the rows change places, so
    that the ratios are 0 in both.
    """
    builder, group = outer.part("descend"), nodes[:size]
    lines = builder.wires(*itertools.chain(*ratios[:size]))
    with builder.holding(_matrix(builder.field, group), lines) as found:
        symbols = found[:: builder.field.width]
        alphas = symbols[:size], symbols[size : 2 * size]
        betas = symbols[2 * size : 3 * size + 1], symbols[3 * size + 1 :]
        (a, c), (b, d) = (betas, alphas) if upturned else (alphas, betas)
        with builder.values(nodes[size], c, d) as values:
            builder.apply(is_pole(builder.pairs), [ended], builder.wires(*ratios[size]), *values)
        builder.swap_if(ended, [*a, *b], [*c, *d])
        for node, ratio in zip(nodes[size:], ratios[size:], strict=True):
            descent = mobius(builder.pairs, product_at(node, group[:-1]))
            with builder.values(node, a, b, c, d) as values:
                builder.apply(descent, builder.wires(*ratio), *values)
            builder.scale_each(ratio, product_at(node, group[-1:]))
        builder.swap_if(ended, [*a, *b], [*c, *d])
    return builder.build()


def _matrix(field: ExtensionField, nodes: Sequence[Node]) -> Computation:
    """|L_0 … L_(s - 1)⟩ → α_s and α_(s + 1) on s symbols each, then β_s and β_(s + 1) on s + 1 each.

    Here π_0 … π_(k - 2) P_k = α_k P_0 + β_k P_1. Cost: about s² products, and the same to undo.
    """
    builder, columns = NodeBuilder("matrix", field), []
    lines = [builder.symbols(2) for _ in nodes]
    for first in (1, 0):
        older, newer = builder.clean(1), builder.clean(2)
        builder.add(Op.X, older[0])
        builder.add_multiples(newer, lines[first], 1)
        for node, line in zip(nodes[first:], lines[first + 1 :], strict=False):
            older, newer = newer, builder.step_up(node, line, older, newer)
        columns += [*older, *builder.clean(1), *newer]
    return builder.computation(builder.wires(*columns))
