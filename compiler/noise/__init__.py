"""Fits a routed circuit to a calibration, without changing the state that it prepares."""
