"""How often a hop model reads its drift, for drift correlation."""

import math

_SPACING = 4  # MCS
_FEWEST_ATTEMPTS = 256  # the identity holds up to one attempt in an interval


def drift_readings(tau0: float, attempts: int) -> int:
    """In an interval of `tau0` MCS, which has this many `attempts`."""
    return math.ceil(tau0 / _SPACING) if attempts >= _FEWEST_ATTEMPTS else 0
