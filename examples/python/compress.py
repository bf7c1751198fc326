#!/usr/bin/env python3
"""Drives LAMMPS from Python: compresses a DPD fluid in stages, and prints its pressure at each.

Expected: near 23.7, 42.3 and 66.3. It also runs under mpirun.
"""

import argparse

from lammps import lammps

PARTICLES = 1500
FLUID = f"""
comm_modify   vel yes
region        box block 0 8 0 8 0 8
create_box    1 box
create_atoms  1 random {PARTICLES} 2718 NULL
mass          1 1.0
pair_style    dpd/shf 1.0 1.0 1618
pair_coeff    1 1 25.0 4.5
fix           move all shf ba
timestep      0.02
"""


def mean_pressure(lmp: lammps, density: float, steps: int) -> float:
    side = (PARTICLES / density) ** (1 / 3)
    lmp.commands_string(f"""
        change_box all x final 0 {side} y final 0 {side} z final 0 {side} remap
        run 300
        fix mean all ave/time 1 1 1 c_thermo_press ave running
        run {steps}
    """)
    pressure = float(lmp.eval("f_mean"))
    lmp.command("unfix mean")
    return pressure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=1000, help="steps to average at each density")
    steps = parser.parse_args().steps

    lmp = lammps(cmdargs=["-screen", "none", "-log", "none"])  # the plugin loads by itself
    lmp.commands_string(FLUID)
    pressures = {density: mean_pressure(lmp, density, steps) for density in (3, 4, 5)}
    if lmp.extract_setting("world_rank") == 0:
        print(f"Ranks: {lmp.extract_setting('world_size')}")
        for density, pressure in pressures.items():
            print(f"density {density}  pressure {pressure:.2f}")
    lmp.close()
    lmp.lib.lammps_mpi_finalize()  # lmp.finalize() crashes a LAMMPS that has the PYTHON package


if __name__ == "__main__":
    main()
