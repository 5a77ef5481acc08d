"""Users' data in, displacements out."""
