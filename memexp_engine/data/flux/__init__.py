"""Transport coefficients from a time series."""
