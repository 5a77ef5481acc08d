"""Our changes to the look of Material's page and widgets."""

from typing import Any

_NAVY = "#17466e"
_RING = {"outline": "2px solid", "outlineColor": "#e08a00", "outlineOffset": "1px"}
_HINT = {
    "background": "#30363d",
    "borderRadius": "4px",
    "bottom": "calc(100% + 9px)",
    "color": "#fff",
    "fontSize": "12px",
    "lineHeight": 1.35,
    "margin": 0,
    "padding": "5px 9px",
    "pointerEvents": "none",
    "position": "absolute",
    "visibility": "hidden",
    "zIndex": 10,
}
_WIDGETS: dict[str, Any] = {
    "MuiButtonBase": {"&.Mui-focusVisible, &:has(:focus-visible)": _RING},
    # Material's own tooltips cannot be reached by keyboard, so a field's hint floats above it.
    "MuiFormHelperText": _HINT,
    "MuiFormControl": {
        "&:hover > .MuiFormHelperText-root": {
            "transition": "visibility 0s 0.6s",
            "visibility": "visible",
        },
        # It covers the field above, and the focus stays long after a value has been typed.
        "&:has(:focus-visible) > .MuiFormHelperText-root": {"animation": "hint 8s"},
        "@keyframes hint": {"from, to": {"visibility": "visible"}},
    },
}
THEME = {
    mode: {
        "palette": {"primary": {"main": colour}},
        "typography": {"fontSize": 13},
        "components": {name: {"styleOverrides": {"root": look}} for name, look in _WIDGETS.items()},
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
