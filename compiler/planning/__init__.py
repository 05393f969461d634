"""Chooses the construction, the decoder and the layout that best meet the goal."""
