"""Checks of a finished circuit against the definition of the MDQI state."""
