"""Our changes to the look of Material's page."""

_NAVY = "#17466e"
_RING = {"outline": "2px solid", "outlineColor": "#e08a00", "outlineOffset": "1px"}
THEME = {
    mode: {
        "palette": {"primary": {"main": colour}},
        "typography": {"fontSize": 13},
        "components": {
            "MuiButtonBase": {"styleOverrides": {"root": {"&.Mui-focusVisible": _RING}}}
        },
    }
    for mode, colour in (("light", _NAVY), ("dark", "#7db7ea"))
}
PAGE = {
    "& .header": {"background": _NAVY, "color": "#fff"},
    "& .MuiToolbar-root": {"margin": "0 !important", "minHeight": "48px !important"},
    "& .logo": {"height": "32px !important"},
    # An idle progress bar and empty headings, which only screen readers would notice.
    "& .MuiLinearProgress-root, & .MuiToolbar-root > h5": {"display": "none"},
    "@media (max-width: 600px)": {
        "& .header :is(a:has(.title), a:has(.logo))": {"display": "none !important"}
    },
}
