"""Fluctuating-bond chains on a lattice."""
