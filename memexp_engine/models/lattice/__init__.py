"""Particles that hop on a square lattice."""
