"""HTML, built so that text is escaped unless it is `Markup`. All our HTML is made with these."""

from collections.abc import Iterable, Iterator

from markupsafe import Markup, escape

_VOID = "br", "img", "input", "meta"


def tag(name: str, look: str = "", /, *content: object, **attributes: object) -> Markup:
    """An element of the CSS classes `look`. `aria_label=` stands for aria-label.

    An attribute that is True has no value, and one that is False or None is left out.
    """
    start = f'{name} class="{escape(look)}"' if look else name
    for key, value in attributes.items():
        if value is not None and value is not False:
            start += f" {key.replace('_', '-')}" + ("" if value is True else f'="{escape(value)}"')
    end = "" if name in _VOID else f"{joined(content)}</{name}>"
    return Markup(f"<{start}>{end}")  # noqa: S704


def joined(content: Iterable[object], between: str = "") -> Markup:
    """One after another. Lists and generators among them are spread out, and None is left out."""
    parts = (
        joined(each) if isinstance(each, list | Iterator) else escape(each)
        for each in content
        if each is not None
    )
    return Markup(str(escape(between)).join(parts))  # noqa: S704
