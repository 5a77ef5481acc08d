"""Runs over one or two parameters of a model."""
