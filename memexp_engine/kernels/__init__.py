"""The numba code that several families of models share."""
