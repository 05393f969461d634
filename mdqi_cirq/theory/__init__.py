"""The paper's theory. The names in `__all__` are public: they need no problem, only its blocks."""

from .asymptotic import concentration_profile, gamma, opi_ratio, prange_ratio, two_block_regime
from .counting import log2_profile_bound
from .finite import top_eigenvalue

__all__ = [
    "concentration_profile",
    "gamma",
    "log2_profile_bound",
    "opi_ratio",
    "prange_ratio",
    "top_eigenvalue",
    "two_block_regime",
]
