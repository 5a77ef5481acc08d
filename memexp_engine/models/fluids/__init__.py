"""Fluids in a periodic cube: Lennard-Jones atoms, and dissipative particles."""
