"""Optimisation problems as users state them, and their translation into programs."""
