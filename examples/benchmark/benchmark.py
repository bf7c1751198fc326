#!/usr/bin/env python3
"""Times the plugin against stock LAMMPS and prints the tables of doc/performance.md.

Needs `lmp` and `mpirun` on PATH with the plugin found, as after `. build/env.sh`.
"""

from __future__ import annotations

import argparse
import math
import platform
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from surfactants import write_surfactants
from timing import Job, Lammps, Measure, Result, Unavailable, median_and_range, ratios


@dataclass(frozen=True)
class Row:
    """A ratio of two measures; each side is the best of its jobs."""

    name: str
    over: Sequence[Job]
    under: Sequence[Job]
    measure: Measure = lambda result: result.nanoseconds
    most_repeats: int = 1000


OURS = Job("shf", {"skin": 0, "newton": "off", "steps": 150, "warmup": 50})
UNTUNED = Job("shf", {"steps": 150, "warmup": 800})  # long enough for the atoms' order to decay
STOCK = Job("", {"fix": "nve", "skin": 0, "sort": 20, "steps": 40, "warmup": 20})
SHADOW = OURS.but(fix="shf shadow")
MELT: dict[str, float | str] = {"system": "melt", "warmup": 100}
OUR_MELT = OURS.but(skin=1.1, newton="on").but(**MELT)
LARGE = {"particles": 1_000_000, "steps": 10, "warmup": 5}


def whole_job(name: str, job: str, **variables: float | str) -> Row:
    stock = Job("", {"job": job, **variables}, script="in.job")
    return Row(name, [stock], [replace(stock, suffix="shf")])


def whole_jobs() -> dict[str, Row]:
    ions: dict[str, float | str] = {"particles": 12_000, "warmup": 40, "steps": 60}
    return {
        "fluid": whole_job("the standard fluid at dt 0.02", "fluid"),
        "short-step": whole_job("the same at dt 0.002", "fluid", dt=0.002),
        "multi": whole_job("the same at dt 0.03 under `neighbor 0.5 multi`", "multi", dt=0.03),
        "surfactants": whole_job("surfactants with angles in water, five types", "surfactants"),
        "colloids": whole_job("`rigid/small` colloids with exclusions", "colloids", dt=0.01),
        "large-beads": whole_job("10% beads of cutoff 2, under `neighbor multi`", "large"),
        "overlaid": whole_job("10% ions, `coul/slater/long` overlaid", "overlaid", **ions),
        "charged": whole_job("10% ions, `dpd/coul/slater/long`", "charged", **ions),
        "many-body": whole_job(
            "a many-body liquid at density 6", "many-body", particles=12_000, density=6, dt=0.01
        ),
    }


def mixed_jobs() -> dict[str, Row]:
    def row(name: str, job: str, **variables: float | str) -> Row:
        return whole_job(name, job, **{"particles": 10_000, "warmup": 50, "steps": 150} | variables)

    melt: dict[str, float | str] = {"density": 0.85, "dt": 0.01, "steps": 600}
    return {
        "yukawa": row("the fluid, with `yukawa` of cutoff 2.5 among 2% of the atoms", "yukawa"),
        "gauss": row("the fluid, with `gauss` of cutoff 1.5 among 30%", "gauss"),
        "table": row("`table linear` with `dpd/tstat`, both of cutoff 1.2", "table"),
        "fene": row("a FENE melt, `lj/cut` 1.122 with `dpd/tstat` 1.5", "fene", **melt),
        "srp": row("a melt with `srp`, as in LAMMPS's example", "srp", dt=0.01),
        "pppm": row("10% ions, `dpd/coul/slater/long`, cutoff 3, `pppm 1e-4`", "pppm", steps=60),
        "coul-long": row("10% ions, `coul/long` overlaid on all types", "coul-long", steps=40),
        "reduced": row("10% beads of cutoff 2, under `comm_modify reduce/multi`", "reduced"),
        "liquid": row("LAMMPS's Lennard-Jones liquid, with no DPD", "liquid", dt=0.005),
    }


def against_best_skin(
    name: str, skins: Sequence[float], ours: Job, **variables: float | str
) -> Row:
    stock = [STOCK.but(skin=skin, **variables) for skin in skins]
    return Row(name, stock, [ours.but(**variables)])


def per_unit_of_time(result: Result) -> float:
    return result.nanoseconds / result.dt


@dataclass(frozen=True)
class LongJob:
    """A system, with a timestep at which `auto` takes about its longest inner steps."""

    name: str
    system: dict[str, float | str]
    auto_dt: float
    inner_steps: int
    scheme: str  # that `auto` then takes
    stock_dt: float  # about the longest at which fix nve keeps the errors that `auto` allows
    ranks: int = 1

    def inner_dt(self) -> float:
        return self.auto_dt / self.inner_steps

    def variables(self) -> dict[str, float | str]:
        return {"particles": 24_000} | self.system

    def under_auto(self) -> Job:
        # Output comes at the end of a turn, and must be a small part of it.
        start = Job("shf", self.variables(), self.ranks, "in.long-step", seconds_a_turn=0.8)
        steps = 100 if self.ranks == 1 else 4000  # inner ones
        return start.but(
            dt=self.auto_dt, steps=steps // self.inner_steps, settle=12, settle_dt=self.inner_dt()
        )

    def under_stock(self, suffix: str) -> list[Job]:
        steps = 20 if self.ranks == 1 else 1000
        job = Job(suffix, self.variables(), self.ranks, "in.job", seconds_a_turn=0.4)
        job = job.but(dt=self.stock_dt, steps=steps)
        return [job.but(change=f"neighbor {skin} bin") for skin in (0, 0.3, 0.5)]


def long_jobs() -> dict[str, LongJob]:
    implicit = "shadow drag implicit tol auto"
    frozen: dict[str, float | str] = {"job": "frozen", "group": "fluid"}
    return {
        "fluid": LongJob("the standard fluid", {}, 0.66, 8, "shadow", 0.024),
        "ranks": LongJob(
            "3,000 of it on 2 ranks", {"particles": 3000}, 0.66, 8, "shadow", 0.024, 2
        ),
        "chains": LongJob(
            "stiff chains", {"job": "stiff-chains"}, 0.54, 10, "shadow substeps 2", 0.018
        ),
        "friction": LongJob("γ = 50", {"job": "friction"}, 0.57, 10, implicit, 0.015),
        "frozen": LongJob(
            "the fluid beside frozen beads of γ = 50", frozen, 0.72, 12, implicit, 0.015
        ),
        "ions": LongJob("10% ions, `pppm 1e-4`", {"job": "pppm"}, 0.66, 8, "shadow", 0.024),
        "many-body": LongJob(
            "a many-body liquid", {"job": "many-body", "density": 6}, 0.62, 20, "shadow", 0.02
        ),
        "gel": LongJob(
            "a gel of 3,000 that `bond/create` links",
            {"job": "gel", "particles": 3000},
            0.06,
            1,
            "auto",
            0.02,
        ),
    }


def against_stock(prefix: str, suffix: str) -> dict[str, Row]:
    """The INTEL package has no charged or many-body DPD."""
    return {
        f"{prefix}-{word}": Row(
            f"{job.name}: {job.auto_dt} against {job.stock_dt}",
            job.under_stock(suffix),
            [job.under_auto()],
            per_unit_of_time,
            most_repeats=7,
        )
        for word, job in long_jobs().items()
        if not suffix or word not in ("ions", "many-body")
    }


def against_other_build(plugins: Path) -> dict[str, Row]:
    """It takes the inner steps of `auto` as its timestep, and so has the same errors."""

    def row(job: LongJob) -> Row:
        ours = job.under_auto()
        steps = int(ours.variables["steps"]) * job.inner_steps
        other = ours.but(fix=f"shf {job.scheme}", dt=job.inner_dt(), steps=steps)
        return Row(job.name, [replace(other, plugins=plugins)], [ours], per_unit_of_time, 7)

    return {f"other-{word}": row(job) for word, job in long_jobs().items()}


def auto_against_hand_picked() -> dict[str, Row]:
    """Each hand-picked step is about the longest that was measured to keep the errors of `auto`."""

    def row(name: str, words: str, dt: float, auto_dt: float = 1, **system: float | str) -> Row:
        # The last step of a turn has output, and must be a small part of it.
        variables = {"particles": 6000, "settle": 20, **system}
        start = Job("shf", variables, script="in.long-step", seconds_a_turn=0.7)
        return Row(
            f"{name}: `{words}` at {dt}",
            [start.but(fix=f"shf {words}", dt=dt)],
            [start.but(dt=auto_dt, steps=math.ceil(400 * dt / auto_dt))],
            per_unit_of_time,
            most_repeats=7,
        )

    implicit = "shadow drag implicit tol auto"
    return {
        "auto-one": row("the standard fluid, with `auto` at 0.06", "shadow", 0.06, 0.06),
        "auto-fluid": row("the standard fluid", "shadow", 0.083),
        "auto-light": row("beads of mass 0.1", implicit, 0.021, change="mass * 0.1"),
        "auto-repulsion": row("A = 200", "shadow", 0.024, change="pair_coeff * * 200 4.5"),
        "auto-friction": row("γ = 300", implicit, 0.033, change="pair_coeff * * 25 300"),
        "auto-many-body": row("a many-body liquid", "shadow", 0.031, job="many-body", density=6),
        "auto-fene": row("a Kremer-Grest melt", "shadow", 0.0135, job="fene", density=0.85),
        "auto-heat": row(
            "FENE chains with weak friction", "shadow", 0.0132, job="weak-friction", heat=1.6
        ),
        "auto-shear": row(
            "stiff chains under shear", "shadow substeps 2", 0.057, job="sheared-chains"
        ),
        "auto-colloids": row(
            "rigid colloids at γ = 100",
            implicit,
            0.054,
            job="colloids",
            group="solvent",
            change="pair_coeff * * 25 100",
        ),
        "auto-ions": row("10% ions", "shadow", 0.086, job="charged"),
    }


def tuned_steps() -> dict[str, Row]:
    binned = STOCK.but(binsize=1)
    return {
        "stock": Row("`dpd`", [STOCK], [OURS]),
        "omp": Row("`dpd/omp`", [replace(binned, suffix="omp")], [OURS]),
        "intel": Row("`dpd/intel`", [replace(binned, suffix="intel")], [OURS]),
        "melt": Row("`dpd`, on a melt", [STOCK.but(**MELT)], [OUR_MELT]),
        "small-step": against_best_skin(
            "`dpd` at dt 0.01", [0.3, 0.5], OURS.but(skin=0.4), dt=0.01
        ),
        "dense": against_best_skin(
            "`dpd` at density 10", [0, 0.3], OURS, density=10, particles=16_000
        ),
        "ext": against_best_skin("`dpd/ext`", [0, 0.3], OURS, system="ext"),
        "pressure": against_best_skin("`dpd`, with output on every step", [0, 0.3], OURS, thermo=1),
        "small": Row(
            "`dpd`, with 3,000 particles",
            [STOCK.but(particles=3000, steps=300)],
            [OURS.but(particles=3000, steps=1000)],
        ),
        "list": Row(
            "`dpd`, both on LAMMPS's neighbor list",
            [STOCK],
            [replace(STOCK, suffix="shf").but(shf_search="lammps", fix="shf gw")],
        ),
    }


def costs() -> dict[str, Row]:
    medium = OURS.but(particles=100_000, steps=60, warmup=20)
    idle = Job("shf").but(**LARGE).but(steps=12, warmup=0)  # long enough for one sort

    long_step = Job("shf", {"dt": 0.05}, script="in.long-step")

    whole_units = replace(long_step, seconds_a_turn=0.7).but(dt=1, steps=10)

    def memory(scheme: str) -> Row:
        return Row(
            f"peak memory of `{scheme}` over stock's, at 1,000,000 particles",
            [idle.but(fix=f"shf {scheme}")],
            [replace(idle, suffix="").but(fix="nve")],
            lambda result: result.megabytes,
            most_repeats=1,
        )

    def step(scheme: str, other: str) -> Row:
        over, under = (OURS.but(fix=f"shf {words}") for words in (scheme, other))
        return Row(f"a step of `{scheme}` over one of `{other}`", [over], [under])

    return {
        "shadow": step("shadow", "gw"),
        "shadow-output": Row(
            "`shadow` with energy and pressure on every step over without",
            [SHADOW.but(thermo=1)],
            [SHADOW],
        ),
        "shadow-implicit": step("shadow drag implicit", "ba drag implicit"),
        "barostat": Row(
            "a step of `auto` with `fix shf/press` over one without",
            [long_step.but(change="fix press all shf/press iso 23.65 23.65 5")],
            [long_step],
        ),
        "stress": Row(
            "`auto` at dt 1 with energy and pressure on every step over without",
            [whole_units.but(change="thermo 1")],
            [whole_units],
            most_repeats=7,
        ),
        "wall": Row(
            "the same with `fix shf/wall`, in a slit 10 wide",
            [long_step.but(job="slit", particles=32_000)],
            [long_step.but(particles=32_000)],
        ),
        "porous": Row(
            "the same among 512 spheres that fill an eighth of the box",
            [long_step.but(job="porous", steps=100)],
            [long_step.but(particles=224_000, steps=100)],
        ),
        "ba": step("ba", "gw"),
        "ba-implicit": step("ba drag implicit", "gw"),
        "ab1": step("ab1", "gw"),
        "untuned": Row("default settings over tuned", [UNTUNED], [OURS]),
        "untuned-melt": Row("the same for the melt", [UNTUNED.but(system="melt")], [OUR_MELT]),
        "large": Row(
            "a particle of 1,000,000 over one of 32,000",
            [replace(OURS, seconds_a_turn=2).but(**LARGE)],
            [OURS],
            most_repeats=3,
        ),
        "ranks": Row("1 rank over 2, at 100,000 particles", [medium], [replace(medium, ranks=2)]),
        "memory": memory("gw"),
        "memory-auto": memory("auto"),
    }


def shortcuts() -> dict[str, Row]:
    jobs = {name: row.under[0] for name, row in (whole_jobs() | mixed_jobs()).items()}
    auto = Job("shf", {"particles": 24_000}, script="in.long-step")
    large = auto.but(particles=200_000, steps=100)
    chains = auto.but(job="stiff-chains", particles=12_000)
    melt = UNTUNED.but(system="melt", warmup=200)
    meant_for = {
        "lists": ("the job with `yukawa`", jobs["yukawa"]),
        "charges": ("the job with `coul/long`", jobs["coul-long"]),
        "laws": ("the FENE melt", jobs["fene"]),
        "srp": ("the melt with `srp`", jobs["srp"]),
        "kspace": ("the job with `pppm 1e-4`", jobs["pppm"]),
        "bonds": ("the surfactants", jobs["surfactants"]),
        "reactions": ("the gel", long_jobs()["gel"].under_auto()),
        "ghosts": ("3,000 particles under `auto`", auto.but(particles=3000)),
        "thin": ("the same", auto.but(particles=3000)),
        "thick": ("a melt at dt 0.04", melt),
        "inroads": ("stiff chains under `auto`", chains),
        "sorting": ("200,000 particles under `auto`", large),
        "arrays": ("the same", large),
        "kept": ("the fluid at dt 0.002", jobs["short-step"]),
    }
    return {
        f"without-{word}": Row(f"`{word}`, on {name}", [job.but(shf_without=word)], [job])
        for word, (name, job) in meant_for.items()
    }


Tables = dict[tuple[str, str], dict[str, Row]]


def tables() -> Tables:
    """The rows under the headings of their two columns."""
    return {
        ("whole job", "times as fast with `-sf shf`"): whole_jobs(),
        ("whole job with stock styles", "times as fast with `-sf shf`"): mixed_jobs(),
        ("timesteps", "simulated time per second of `auto` over stock's"): against_stock("nve", ""),
        ("timesteps", "the same over that of `-sf intel`"): against_stock("intel", "intel"),
        ("against", "simulated time per second of `auto` at dt 1"): auto_against_hand_picked(),
        ("against tuned stock", "steps per second of `gw`"): tuned_steps(),
        ("cost", "ratio"): costs(),
        ("shortcut", "times as fast with it"): shortcuts(),
    }


def describe_machine(data: Path) -> str:
    lammps = Lammps(OURS.but(particles=3000), data)
    lammps.close()
    output = lammps.output
    cpus = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", cpus.read_text()) if cpus.exists() else []
    target = re.findall(r"SHF: pair \S+ on (\S+),", output)[0]
    return f"{output.splitlines()[0]}; {models[0] if models else platform.machine()}; {target}"


def print_tables(offered: Tables, chosen: Sequence[str], repeats: int, data: Path) -> None:
    print(describe_machine(data))
    for (subject, measured), rows in offered.items():
        wanted = [row for name, row in rows.items() if name in chosen or not chosen]
        if wanted:
            print(f"\n| {subject} | {measured} | range |\n|---|---|---|")
        for row in wanted:
            try:
                count = min(repeats, row.most_repeats)
                found = ratios(row.over, row.under, row.measure, count, data)
                cells = "{:.2f} | {:.2f} to {:.2f}".format(*median_and_range(found))
            except Unavailable as reason:
                cells = f"not run | {reason}"
            print(f"| {row.name} | {cells} |", flush=True)


def main() -> None:
    names = [name for rows in tables().values() for name in rows]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"only these, of: {', '.join(names)}")
    parser.add_argument("--repeats", type=int, default=11, help="of each row (default: 11)")
    parser.add_argument(
        "--other-build",
        type=Path,
        metavar="FOLDER",
        help="time `auto` against the plugin in this folder, in the rows other-fluid and so on",
    )
    arguments = parser.parse_args()
    offered = tables()
    if arguments.other_build:
        if not (arguments.other_build / "shfplugin.so").is_file():
            parser.error(f"'{arguments.other_build}' has no shfplugin.so")
        rows = against_other_build(arguments.other_build.resolve())
        offered = {("job", "simulated time per second over the other build's"): rows}
        names = list(rows)
    if unknown := [name for name in arguments.rows if name not in names]:
        parser.error(f"no row '{unknown[0]}'; the rows are {', '.join(names)}")
    if arguments.repeats < 1:
        parser.error(f"--repeats must be at least 1, not '{arguments.repeats}'")

    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "surfactants.data"
        write_surfactants(data, 24_000)
        print_tables(offered, arguments.rows, arguments.repeats, data)


if __name__ == "__main__":
    main()
