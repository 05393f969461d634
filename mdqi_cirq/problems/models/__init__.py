"""Clauses, polynomials and constrained models, and their exact expansion into weighted parities."""
