"""Reversible decoders: circuits that clear the error, given its syndrome."""
