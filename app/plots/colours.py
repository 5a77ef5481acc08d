"""One colour for each quantity: after Okabe and Ito, at a lightness that suits both themes."""

EXPANSION, MSD, DMF, LEADING, FIT = "#2b8ad6", "#e08a00", "#009e73", "#8b919a", "#d1569a"
TAGGED, OWN = "#e2571e", "#8a6fd1"
OTHERS = EXPANSION, "#d55e00", "#00a6a6", "#b8a000", OWN, "#8c6d4f"
"""For whole runs that are drawn together."""
PINS = "#00a6a6", OWN, "#8c6d4f", "#b8a000", "#d55e00"
"""Those least like the MSD's come first."""
