"""Adds what older files lack. Keys are only ever added, so all of them have format 1."""

from collections.abc import Mapping
from typing import Any

from ..units import Units
from . import storage
from .channel import Identity
from .values import Observable


def describe_result(saved: dict[str, Any], labels: Mapping[str, Observable]) -> None:
    """Channels and observables of release 0.1 did not describe themselves; their model did."""
    if "labels" in saved:
        return
    units = Units(saved["units"]["length"], saved["units"]["time"])
    identities = Identity.of_diffusion(units, "".join(saved["tracer"]["axes"]), saved["particles"])
    channels = [(identity, saved[identity.name]) for identity in identities]
    for name, channel in saved.get("transport", {}).items():
        channels.append(
            (Identity.of_flux(name, labels.get(name, Observable(name)), units), channel)
        )
    for identity, whole in channels:
        for channel in (whole, *whole["axes"].values()) if whole else ():
            channel.update(storage.plain(identity))
    saved["labels"] = storage.plain(labels)
    saved["xi_converged"] = saved.get("xi") is not None  # any other was withheld


def describe_sweep(saved: dict[str, Any], title: str, labels: Mapping[str, Observable]) -> None:
    """`labels` are those of the model's parameters."""
    saved.setdefault("title", title)
    axes = {name: labels.get(name, Observable(name)) for name in saved["axes"]}
    saved.setdefault("labels", storage.plain(axes))
