"""Writes the data file of the benchmark's surfactant job."""

from __future__ import annotations

import math
import random
from pathlib import Path

CHAIN_TYPES = (2, 2, 3, 4, 4, 4, 5, 5)  # water is type 1
BOND_LENGTH = 0.5


def write_surfactants(path: Path, particles: int, density: float = 3, water: float = 0.6) -> None:
    generator = random.Random(2718)
    edge = (particles / density) ** (1 / 3)
    ids = generator.sample(range(1, particles + 1), particles)
    chains = round(particles * (1 - water) / len(CHAIN_TYPES))
    molecules = [CHAIN_TYPES] * chains + [(1,)] * (particles - chains * len(CHAIN_TYPES))

    atoms: list[str] = []
    bonds: list[str] = []
    angles: list[str] = []
    for molecule, types in enumerate(molecules, 1):
        start = [generator.uniform(0, edge) for _ in range(3)]
        direction = [generator.gauss(0, 1) for _ in range(3)]
        stride = BOND_LENGTH / math.hypot(*direction)
        for place, kind in enumerate(types):
            n = len(atoms)
            x, y, z = (s + place * stride * d for s, d in zip(start, direction, strict=True))
            atoms.append(f"{ids[n]} {molecule} {kind} {x:.5f} {y:.5f} {z:.5f}")
            if place > 0:
                bonds.append(f"{len(bonds) + 1} 1 {ids[n - 1]} {ids[n]}")
            if place > 1:
                angles.append(f"{len(angles) + 1} 1 {ids[n - 2]} {ids[n - 1]} {ids[n]}")

    lines = ["Surfactants in water", "", f"{particles} atoms", f"{len(bonds)} bonds"]
    lines += [f"{len(angles)} angles", "5 atom types", "1 bond types", "1 angle types"]
    lines += [f"0 {edge} {axis}lo {axis}hi" for axis in "xyz"]
    for name, section in (("Atoms", atoms), ("Bonds", bonds), ("Angles", angles)):
        lines += ["", name, "", *section]
    path.write_text("\n".join(lines) + "\n")
