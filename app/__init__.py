"""The faces of memexp: the command line and the pages. No physics, no statistics."""
