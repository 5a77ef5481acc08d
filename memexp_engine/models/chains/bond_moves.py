"""Monomer moves of the 2D fluctuating-bond model: Carmesin and Kremer's dynamics.

Overlaps and broken bonds are found by look-ups with a single branch. Only a move that passes
has its energy summed, from eight rows of eight sites that are each one vector instruction wide.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import int64, types, uint64
from numba.extending import intrinsic

from ...kernels import random
from ...kernels.jit import Array, borrowing, inline, kernel
from .bond_tables import BONDS, BROKEN, MARGIN, NO_CHANGE, STAY, WINDOW, BondRules, bond_codes


class ChainState(NamedTuple):
    grid: Array  # at each monomer's site, its owner; elsewhere 0
    sites: Array
    owners: Array  # each monomer's molecule, counted from 1
    bonds: Array  # the code of the bond that leads to each monomer, and a last 0


def start(rules: BondRules, positions: Array) -> ChainState:
    """`positions` are (molecules, segments, 2), with no bond across the edge of the box."""
    molecules, segments, _ = positions.shape
    x, y = positions.reshape(-1, 2).T + MARGIN
    owners = np.arange(1, molecules + 1, dtype=np.uint16).repeat(segments)
    grid = np.zeros((len(rules.home), 1 << rules.shift), np.uint16)
    grid[x, y] = owners
    grid[:, : len(rules.home)] = grid[np.ix_(rules.home, rules.home)]
    bonds = np.pad(
        bond_codes(np.diff(positions, axis=1, prepend=positions[:, :1])).reshape(-1), (0, 1)
    )
    return ChainState(grid.reshape(-1), (x << rules.shift | y).astype(np.uint32), owners, bonds)


def positions_of(rules: BondRules, state: ChainState) -> Array:
    """(monomers, 2), inside the box."""
    return np.column_stack(np.divmod(state.sites.astype(int), 1 << rules.shift)) - MARGIN


def bonds_of(state: ChainState) -> Array:
    """(monomers, 2): the vector from the monomer before, or zero for the first of a molecule."""
    return BONDS[state.bonds[:-1]]


@intrinsic
def _weigh_window(
    context: Any, grid: Any, first: Any, stride: Any, owner: Any, weights: Any, row: Any
) -> Any:
    """Σ `weights[row]` over the sites of a window that hold a monomer of another owner."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        _, first, stride, owner, _, row = arguments
        sites, table = (
            context.make_array(signature.args[at])(context, builder, arguments[at]).data
            for at in (0, 4)
        )
        word, lane = ir.IntType(64), ir.IntType(32)
        vector, lanes = ir.VectorType(ir.IntType(16), WINDOW), ir.VectorType(lane, WINDOW)

        def load(data: Any, index: Any) -> Any:
            address = builder.bitcast(builder.gep(data, [index]), vector.as_pointer())
            return builder.load(address, align=2)

        total = zero = vector(None)
        own = builder.insert_element(zero, owner, lane(0))
        own = builder.shuffle_vector(own, zero, lanes(None))
        table = builder.gep(table, [builder.mul(row, word(WINDOW**2))])
        for line in range(WINDOW):
            found = load(sites, builder.add(first, builder.mul(stride, word(line))))
            foreign = builder.and_(*(builder.icmp_unsigned("!=", found, no) for no in (zero, own)))
            weight = load(table, word(line * WINDOW))
            total = builder.add(total, builder.select(foreign, weight, zero))
        for distance in 4, 2, 1:
            swap = lanes([at ^ distance for at in range(WINDOW)])
            total = builder.add(total, builder.shuffle_vector(total, zero, swap))
        return builder.sext(builder.extract_element(total, lane(0)), word)

    whole = types.int64
    return whole(grid, whole, whole, types.uint16, weights, whole), generate


@inline
def _contacts(rules: BondRules, state: ChainState, monomer: int, step: int) -> int:
    """The index into `energy` and `rates`."""
    first, owner = state.sites[monomer] + rules.corner[step], state.owners[monomer]
    digits = _weigh_window(state.grid, first, 1 << rules.shift, owner, rules.weights, step)
    return uint64(NO_CHANGE + digits)


@inline
def _obstructed(rules: BondRules, state: ChainState, monomer: int, step: int) -> bool:
    """Unsigned indices save a test for negative ones."""
    four, site = uint64(4), int64(state.sites[monomer])
    behind = rules.pulled[four * state.bonds[monomer] + step]
    in_front = rules.pulled[four * state.bonds[monomer + uint64(1)] + (step ^ uint64(1))]
    obstacle = int64((behind | in_front) & BROKEN)
    for side in range(3):
        obstacle |= int64(state.grid[uint64(site + rules.ahead[four * step + uint64(side)])])
    return obstacle != 0


@inline
def _mark(rules: BondRules, grid: Array, site: int, owner: int) -> int:
    """Write `owner` at a site and its copies. Returns the one of them that is inside the box."""
    shift = uint64(rules.shift)
    x, y = site >> shift, site & (uint64(1) << shift) - uint64(1)
    x, y = uint64(rules.home[x]), uint64(rules.home[y])
    row, twin_row, twin_y = x << shift, uint64(rules.twin[x]) << shift, uint64(rules.twin[y])
    grid[row | y] = grid[row | twin_y] = grid[twin_row | y] = grid[twin_row | twin_y] = owner
    return row | y


@borrowing
def _attempt(rules: BondRules, state: ChainState, stream: Array, count: int, tally: Array) -> None:
    """Add each move to `tally`, at 4 × owner + step."""
    generator, moves, one, four = stream[0], 4 * len(state.sites), uint64(1), uint64(4)
    upcoming = random.pick_and_toss(generator, moves)
    for _ in range(count):
        # Drawing one attempt ahead shortens the wait after a mispredicted branch.
        generator, move, coin = upcoming
        upcoming = random.pick_and_toss(generator, moves)
        monomer, step = move >> uint64(2), move & uint64(3)
        if _obstructed(rules, state, monomer, step):
            continue
        if rules.interacting and coin >= rules.rates[_contacts(rules, state, monomer, step)]:
            continue
        site, owner, bonds = state.sites[monomer], state.owners[monomer], state.bonds
        _mark(rules, state.grid, uint64(site), 0)
        target = uint64(site + rules.ahead[four * step + uint64(3)])
        state.sites[monomer] = _mark(rules, state.grid, target, owner)
        bonds[monomer] = rules.pulled[four * bonds[monomer] + step]
        bonds[monomer + one] = rules.pulled[four * bonds[monomer + one] + (step ^ one)]
        tally[four * owner + step] += 1
    stream[0] = generator


@inline
def _rate(rules: BondRules, state: ChainState, monomer: int, step: int) -> int:
    monomer, step = uint64(monomer), uint64(step)
    free = not _obstructed(rules, state, monomer, step)
    if rules.interacting and free:
        return rules.rates[_contacts(rules, state, monomer, step)]
    return free * random.CERTAIN


@borrowing
def _add_drift(
    rules: BondRules, state: ChainState, attempts: int, length: float, drift: Array
) -> None:
    """Add the δR expected of `attempts` attempts from the present configuration."""
    along_x = along_y = 0
    for monomer in range(len(state.sites)):
        along_x += _rate(rules, state, monomer, 0) - _rate(rules, state, monomer, 1)
        along_y += _rate(rules, state, monomer, 2) - _rate(rules, state, monomer, 3)
    scale = length * attempts / (4 * len(state.sites)) / random.CERTAIN
    drift[0, 0] += scale * along_x
    drift[1, 0] += scale * along_y


@kernel
def advance(
    rules: BondRules,
    state: ChainState,
    stream: Array,
    attempts: int,
    moved: Array,
    drift_samples: int,
) -> tuple[Array, Array]:
    """Fill `moved`, (intervals, 2, molecules), with the displacements of the centres of mass.

    Returns the number of moves along each axis, and the drift integral δA. That is read at one
    random moment in each of `drift_samples` parts of an interval.
    """
    molecules = moved.shape[2]
    length = molecules / len(state.sites)
    tally, jumps = np.empty(4 * molecules + 4, np.int64), np.zeros(2, np.int64)
    drift = np.zeros((len(moved), 2, 1))
    for interval in range(len(moved)):
        tally[:] = 0
        if drift_samples == 0:
            _attempt(rules, state, stream, attempts, tally)
        for part in range(drift_samples):
            count = (attempts + part) // drift_samples
            stream[0], moment, _ = random.pick_and_toss(stream[0], count)
            _attempt(rules, state, stream, int64(moment), tally)
            _add_drift(rules, state, count, length, drift[interval])
            _attempt(rules, state, stream, count - int64(moment), tally)
        for axis in range(2):
            for molecule in range(molecules):
                entry = 4 * (molecule + 1) + 2 * axis
                moved[interval, axis, molecule] = length * (tally[entry] - tally[entry + 1])
                jumps[axis] += tally[entry] + tally[entry + 1]
    return jumps, drift


@borrowing
def contact_energy(rules: BondRules, state: ChainState) -> float:
    """The energy that the configuration would have at J = −1."""
    total = 0.0
    for monomer in range(len(state.sites)):
        total += rules.energy[_contacts(rules, state, monomer, STAY)]
    return total / 2


@kernel
def move_rates(rules: BondRules, state: ChainState) -> Array:
    """The acceptance probability of each monomer's four moves."""
    rates = np.zeros((len(state.sites), 4))
    for monomer, step in np.ndindex(rates.shape):
        rates[monomer, step] = _rate(rules, state, monomer, step)
    return rates / random.CERTAIN
