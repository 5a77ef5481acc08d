"""Drives a model or a trajectory into the analysis."""
