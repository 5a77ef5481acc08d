"""From the sums to curves, a coefficient with its error, and a verdict."""
