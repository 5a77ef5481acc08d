"""Blocks of increments in, sums of lagged products out."""
