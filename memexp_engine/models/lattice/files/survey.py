"""What is measured on a replica's arrangement now and then, besides its hops."""

import numpy as np

from ...contract import Averages
from ..reservoir import fillings
from .arrangement import Arrangement
from .classes import quickest_hops
from .guards import carrier_bias

_RARELY = 60  # hops for each site between two looks, which then take a few percent of the time


class Survey:
    def __init__(self, arrangement: Arrangement, rng: np.random.Generator) -> None:
        self._arrangement, self._rng = arrangement, rng
        self._sums: dict[str, np.ndarray] = {}
        self._looks, self._due = 0, 0.0

    def take(self, hops: float) -> None:
        """After so many more hops. It depends on nothing else, so that a seed repeats it."""
        self._due -= hops
        if self._due <= 0:
            for name, value in self._look().items():
                self._sums[name] = self._sums.get(name, 0) + np.asarray(value, float)
            self._looks += 1
            self._due = (
                _RARELY * len(self._arrangement.state.sites) * min(self._looks / 16, 1) + 2e3
            )

    def averages(self) -> Averages:
        means = {name: each / self._looks for name, each in self._sums.items()}
        return means | {"energy of a replica, squared": means["energy"] ** 2}

    def _look(self) -> Averages:
        arrangement, tables = self._arrangement, self._arrangement.tables
        energy = arrangement.energy()
        seen: dict[str, object] = {"energy": energy, "energy squared": energy**2}
        if len(arrangement.fields):
            hops = arrangement.expected_hops(self._rng).reshape(tables.hops.shape)
            seen["expected jumps"] = hops[..., : tables.mobile]
            if not self._looks:
                self._carriers = self._count_carriers()
            seen["carriers"] = self._carriers
        return seen

    def _count_carriers(self) -> list[tuple[float, float]]:
        """The `carrier_bias` of each species, if it alone could come and go as things now stand."""
        state, tables, found = self._arrangement.state, self._arrangement.tables, []
        codes, paces = state.sites["code"].copy(), quickest_hops(tables.lattice, state)
        for code in range(tables.mobile):
            own = ((codes == code) | (codes > tables.mobile)) & tables.allowed[tables.basis, code]
            energies = -2 * np.log(state.weights[code :: tables.mobile][own])
            filling = fillings(energies.round(3), int(np.count_nonzero(codes == code)))
            found.append(carrier_bias(filling, paces[code :: tables.mobile][own]))
        return found
