"""Reversible building blocks, and the linear algebra that plans them."""
