"""What a user's own decoder needs. Unlike the modules that they come from, these names are public."""

from .decoders.base import Reach
from .ir.builder import Builder
from .ir.circuit import Op

__all__ = ["Builder", "Op", "Reach"]
