"""What is measured on a replica's arrangement now and then, besides its hops."""

import numpy as np

from ....kernels.jit import Array
from ...contract import Averages
from ..reservoir import balance, fillings
from .arrangement import Arrangement
from .classes import quickest_hops
from .guards import carrier_bias, dmf_by_entry

_RARELY = 60  # hops for each site between two looks, which then take a few percent of the time


class Survey:
    def __init__(self, arrangement: Arrangement, rng: np.random.Generator) -> None:
        self._arrangement, self._rng = arrangement, rng
        self._sums: dict[str, np.ndarray] = {}
        self._looks, self._due = 0, 0.0
        self._guesses = np.zeros(arrangement.tables.mobile)  # at the chemical potentials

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
        if "removal" in means:
            removal, insertion = means.pop("removal"), means.pop("insertion")
            gains = np.log(removal / np.where(insertion, insertion, np.nan))
            means["chemical potentials"] = (self._guesses + gains).round(9)
        return means | {"energy of a replica, squared": means["energy"] ** 2, "looks": self._looks}

    def _look(self) -> Averages:
        arrangement, tables = self._arrangement, self._arrangement.tables
        energy = arrangement.energy()
        seen: dict[str, object] = {"energy": energy, "energy squared": energy**2}
        codes = arrangement.state.sites["code"].reshape(-1, tables.cell_sites)
        seen["occupancies"] = np.count_nonzero(codes < tables.mobile, axis=0) / len(codes)
        if tables.system.driven:  # all the rest assumes equilibrium
            return seen
        seen["removal"], seen["insertion"] = self._exchanges()
        if len(arrangement.fields):
            hops = arrangement.expected_hops(self._rng).reshape(tables.hops.shape)
            expected = dmf_by_entry(tables, hops[..., : tables.mobile])
            seen["expected"], seen["expected squared"] = expected, expected.clip(max=1e150) ** 2
            if not self._looks:
                self._carriers = self._count_carriers()
            seen["carriers"] = self._carriers
        return seen

    def _open_sites(self, code: int) -> tuple[Array, Array]:
        """The energies of the sites that a species has or could take now, and which it has."""
        state, tables = self._arrangement.state, self._arrangement.tables
        own, codes = self._are_open(code), state.sites["code"]
        weights = state.weights[code :: tables.mobile] if len(state.weights) else np.ones(len(own))
        return -2 * np.log(weights[own]), codes[own] == code

    def _are_open(self, code: int) -> Array:
        tables, codes = self._arrangement.tables, self._arrangement.state.sites["code"]
        return ((codes == code) | (codes > tables.mobile)) & tables.allowed[tables.basis, code]

    def _exchanges(self) -> Array:
        """By species, how many particles a reservoir would take out, and how many it would put in.

        Their ratio gives the chemical potential from any guess at it (Bennett, 1976).
        """
        found = np.zeros((2, len(self._guesses)))
        for code in range(len(self._guesses)):
            energies, taken = self._open_sites(code)
            if not self._looks:
                self._guesses[code] = balance(energies.round(2), int(taken.sum()))
            excess = np.where(taken, -1, 1) * (energies - self._guesses[code])
            chances = 1 / (1 + np.exp(excess.clip(max=700)))
            found[:, code] = chances[taken].sum(), chances[~taken].sum()
        return found

    def _count_carriers(self) -> list[tuple[float, float]]:
        """The `carrier_bias` of each species, if it alone could come and go as things now stand."""
        state, tables, found = self._arrangement.state, self._arrangement.tables, []
        paces = quickest_hops(tables.lattice, state)
        for code in range(tables.mobile):
            own, (energies, taken) = self._are_open(code), self._open_sites(code)
            filling = fillings(energies.round(3), int(taken.sum()))
            pace = paces[code :: tables.mobile][own]
            found.append(carrier_bias(filling, pace if pace.any() else 1.0))
        return found
