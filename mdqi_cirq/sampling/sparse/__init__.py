"""Noisy shots from a sparse state, for circuits that are too wide for qsim."""
