"""Measures the weights of the estimator's prior on walks with a known D."""
