"""Telling heat from flow, without knowing what drives the flow or how far it has developed."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .inputs import VELOCITY_COLUMNS
from .measures import Array

_MAX_PIECES = 32
_MIN_ATOMS_PER_PIECE = 4


def thermal_shares(dump: Path, dimension: int, cutoff: float) -> Array:
    """`thermal_share` in each frame of a dump with `VELOCITY_COLUMNS`."""
    return np.array(
        [
            thermal_share(frame[:, 0], frame[:, 1:4][:, :dimension], frame[:, 4:], cutoff)
            for frame in _frames(dump)
        ]
    )


def thermal_share(masses: Array, positions: Array, velocities: Array, cutoff: float) -> float:
    """The temperature about the local flow, over that about the centre of mass.

    The flow is fitted as a sum of one profile along each axis, in straight pieces about a cutoff
    long. That covers shear and flow in channels and pipes. The fit takes one degree of freedom for
    each of its parameters, so it leaves the temperature of a fluid at rest unchanged on average.
    """
    atoms, dimension = positions.shape
    if not (np.isfinite(positions).all() and np.isfinite(velocities).all()):
        return np.nan
    most = min(_MAX_PIECES, atoms // (_MIN_ATOMS_PER_PIECE * dimension))
    if most == 0:
        return 1.0
    weights = np.sqrt(masses / masses.mean())[:, None]
    momenta = weights * (velocities - np.average(velocities, axis=0, weights=masses))
    total = float((momenta**2).sum())
    if total == 0:
        return 1.0
    basis = weights * np.hstack([_hat_functions(axis, cutoff, most) for axis in positions.T])
    sizes, modes = np.linalg.eigh(basis.T @ basis)
    is_independent = sizes > 1e-10 * sizes[-1]
    amplitudes = modes[:, is_independent].T @ (basis.T @ momenta)
    in_flow = float((amplitudes**2 / sizes[is_independent, None]).sum())
    return float((1 - in_flow / total) * (atoms - 1) / (atoms - is_independent.sum()))


def _hat_functions(coordinates: Array, cutoff: float, most: int) -> Array:
    extent = float(np.ptp(coordinates)) or cutoff
    pieces = int(min(max(extent / cutoff, 1), most))
    places = (coordinates - coordinates.min()) * (pieces / extent)
    return np.asarray(np.maximum(0, 1 - np.abs(places[:, None] - np.arange(pieces + 1))))


def _frames(dump: Path) -> Iterator[Array]:
    for text in dump.read_text().split("ITEM: TIMESTEP")[1:]:
        numbers = np.array(text.partition(VELOCITY_COLUMNS)[2].split(), dtype=float)
        yield numbers.reshape(-1, len(VELOCITY_COLUMNS.split()))
