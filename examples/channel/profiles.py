"""Reads the layers that the inputs of this folder write, and fits flows to them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lammps_shf.compare.measures import Estimate

Array = NDArray[np.float64]
CUTOFF = 1


@dataclass(frozen=True)
class Profile:
    """Layers between walls at +-`wall`, or in a pipe of that radius. Rows are blocks of time."""

    wall: float
    position: Array
    count: Array
    speed: Array
    density: Array
    temperature: Array

    @classmethod
    def read(cls, path: Path, wall: float) -> "Profile":
        lines = [line.split() for line in path.read_text().splitlines() if line[0] != "#"]
        layers = int(lines[0][1])
        rows = np.array([[line[1], *line[-4:]] for line in lines if len(line) > 3], dtype=float)
        position, *columns = rows.reshape(-1, layers, 5).transpose(2, 0, 1)
        return cls(wall, position[0], *columns)

    @property
    def is_bulk(self) -> NDArray[np.bool_]:
        return abs(self.position) < self.wall - CUTOFF

    def relative(self, blocks: Array) -> Array:
        """The mean of each layer over that of the bulk."""
        mean: Array = blocks.mean(axis=0)
        bulk = self.is_bulk
        return mean / float(np.average(mean[bulk], weights=self.count.mean(axis=0)[bulk]))

    def worst_layer(self, blocks: Array) -> float:
        return float(max(self.relative(blocks) - 1, key=abs))

    def slip(self, wall_speed: float = 0) -> Estimate:
        """How far behind the wall the bulk's flow would reach the wall's speed.

        That flow is a line between walls that slide at +-`wall_speed`, and else a parabola.
        """
        bulk = self.is_bulk
        x = self.position[bulk] / self.wall
        weights = np.sqrt(self.count.mean(axis=0)[bulk])
        speed = self.speed[:, bulk].T
        if wall_speed:
            rise = np.polyfit(x, speed, 1, w=weights)[0]
            return Estimate.from_blocks(self.wall * (wall_speed - rise) / rise.mean())
        bend, top = np.polyfit(x**2, speed, 1, w=weights)
        return Estimate.from_blocks(self.wall * (top + bend) / (-2 * bend.mean()))
