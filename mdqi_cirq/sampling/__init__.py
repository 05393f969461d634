"""Shots of a compiled circuit: simulated, from a sampler, or measured earlier."""
