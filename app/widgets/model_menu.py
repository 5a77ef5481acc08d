"""The menu of models, with a picture and a line for each."""

from collections.abc import Callable
from functools import lru_cache

from markupsafe import Markup

from memexp_engine import Model
from memexp_engine.figures.html import tag
from memexp_engine.models import MODELS

from ..markup import typeset
from ..resources import ASSETS, STATIC
from .controls import Control


def _picture(model: type[Model]) -> Markup:
    name = f"models/{model.key}.svg"
    name = name if (ASSETS / name).exists() else "logo.svg"
    return tag("img", src=f"{STATIC}/{name}", alt="", loading="lazy")


@lru_cache(maxsize=64)
def _tile(model: type[Model], chosen: bool) -> Markup:
    summary = tag("span", "quiet", typeset(getattr(model, "summary", "")))
    words = tag("span", "", tag("strong", "", model.title), " ", summary)
    state = {"aria_current": chosen and "true", "autofocus": chosen, "popovertarget": "gallery"}
    return tag("button", "", _picture(model), words, data_action=model.key, **state)


class ModelMenu(Control):
    def __init__(self, chosen: Callable[[type[Model]], object]) -> None:
        super().__init__("Model", chosen)
        self.value = next(iter(MODELS.values()))

    def markup(self) -> Markup:
        model = self.value
        words = tag(
            "span", "", tag("span", "quiet", self.label), " ", tag("strong", "", model.title)
        )
        tiles = (_tile(each, each is model) for each in MODELS.values())
        menu = tag(
            "div", "gallery", tiles, id="gallery", popover=True, role="group", aria_label="Models"
        )
        return tag("button", "chosen", _picture(model), words, popovertarget="gallery") + menu

    def hear(self, action: str) -> None:
        if MODELS.get(action, self.value) is not self.value:
            self._changed(MODELS[action])
