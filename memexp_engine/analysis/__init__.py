"""Displacements in, Result out. Knows no model and no reader."""
