"""The best that any amplitudes can score at a finite size."""

from numpy.typing import ArrayLike

from ..compiler.errors import InputError
from ..problems.arguments import checked_count
from ..problems.limits import check_ratio
from . import inputs
from .amplitudes import top_eigenpair
from .blocks import Blocks
from .layers import can_list, layer_count


def top_eigenvalue(weights: ArrayLike, sizes: ArrayLike, degree: int, accepted: ArrayLike = 0.5) -> float:
    """λ_max of the paper's matrix, in units of F. `accepted` is r / p, for all blocks or for each.

    It is the best expected objective of a state of this degree, on a code whose distance is over 2l + 1.
    """
    heights = inputs.positive_list("weights", weights)
    check_ratio("weights", heights)
    shares = inputs.one_or_each("accepted", accepted, len(heights))
    if not ((shares > 0) & (shares < 1)).all():
        raise InputError("accepted", "a share is not between 0 and 1", "Give r / p, such as 0.5")
    blocks = Blocks(inputs.counts("sizes", sizes, 1, len(heights)), heights, shares)
    degree = min(checked_count("degree", degree, 0), blocks.length)
    if (value := eigenvalue_if_listable(blocks, degree)) is None:
        cause = (
            f"it gives {layer_count(blocks.sizes.tolist(), degree):,.6g} layers, which are too many to list"
        )
        raise InputError("degree", cause, "Lower it, or use gamma, which bounds the eigenvalue")
    return value


def eigenvalue_if_listable(blocks: Blocks, degree: int) -> float | None:
    return top_eigenpair(blocks, degree)[0] if can_list(blocks.sizes.tolist(), degree) else None
