"""Interacting atoms on a periodic surface, under Langevin dynamics."""
