"""Carry an analysis on as counts arrive, with the baselines and thresholds that it already has."""
