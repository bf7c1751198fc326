"""Short trials that find what applies to a system, before any time is spent on it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from . import inputs, mvv_data
from .errors import CompareError, LammpsError
from .host import Host
from .inputs import Run
from .measures import thermo_table
from .methods import MVV, NVE, PLUGIN_NVE, SHARDLOW, Method
from .runner import Runner
from .script.pair_styles import DPD_STYLES, PLUGIN_STYLES
from .script.state import available_pair_styles
from .script.syntax import places, quote
from .script.system import System

_NO_PLUGIN = (
    "LAMMPS has not loaded the plugin; set LAMMPS_PLUGIN_PATH to the directory of shfplugin.so, "
    "or name the LAMMPS that it was built for with --lmp"
)


def _has_plugin(pair_styles: frozenset[str]) -> bool:
    return "dpd/shf" in pair_styles


def check_schemes(
    host: Host, schemes: Sequence[Method], directory: Path, preamble: Sequence[str] = ()
) -> bool:
    """Stop at a scheme that `fix shf` does not know. False if LAMMPS has no such fix to ask."""
    with closing(host.open_session([], directory)) as session:
        session.execute("\n".join([*preamble, "region r block 0 1 0 1 0 1", "create_box 1 r"]))
        if not _has_plugin(available_pair_styles(session)):
            return False
        for method in schemes:
            try:
                session.execute(f"fix 1 all {' '.join(map(quote, method.fix.split()))}")
            except LammpsError as error:
                arguments = method.fix.removeprefix("shf").strip()
                raise CompareError(f"--scheme '{arguments}': {error}") from error
    return True


class Checks:
    """Says what can be measured and which methods apply; `notes` explain what is left out."""

    def __init__(self, system: System, runner: Runner) -> None:
        self._system = system
        self._runner = runner
        self._dt = float(f"{min(system.state.time_step, 0.01 * system.crossing_time):.6g}")
        self.notes: list[str] = []
        self._plain_run = self._rebuild()
        self.has_config_temperature = self._check_config_temperature()
        self.has_output = self._check_output()

    def obstacles(self, methods: Sequence[Method]) -> dict[Method, str]:
        """The reason for each method that does not apply."""
        untried = [m for m in dict.fromkeys(methods) if m != self._plain_run.method]
        runs = [Run(method, self._dt) for method in untried]
        reasons = self._runner.map(
            "Checking   ", partial(self._try, has_output=self.has_output), runs
        )
        return {run.method: reason for run, reason in zip(runs, reasons, strict=True) if reason}

    def _rebuild(self) -> Run:
        if not _has_plugin(self._system.state.available_pair_styles):
            raise CompareError(_NO_PLUGIN)
        run = Run(NVE if self._missing_style(PLUGIN_NVE) else PLUGIN_NVE, self._dt)
        if obstacle := self._try(run, has_output=False):
            raise CompareError(
                "the system of the script's last run cannot be rebuilt from a restart file: "
                + obstacle
            )
        return run

    def _check_config_temperature(self) -> bool:
        if self._system.is_many_body:
            self.notes.append(
                "The configurational temperature and the energy are not measured. The force of "
                "mdpd is not pairwise, and the energy that it reports is not its potential."
            )
            return False
        try:
            self._runner.execute("check-config", inputs.config_input(self._system, self._plain_run))
        except LammpsError as error:
            cause = re.split(r", and |\. ", str(error))[0]  # its remedy is for its own users
            self.notes.append(f"The configurational temperature is not measured. {cause}.")
            return False
        return True

    def _check_output(self) -> bool:
        lines = inputs.script_output(self._system, self._plain_run).lines
        if not lines:
            return False
        subject = f"the script's own output ({places(lines)})"
        try:
            self._runner.execute("check-output", inputs.output_input(self._system, self._plain_run))
        except LammpsError as error:
            self.notes.append(f"Costs leave out {subject}, which fails without the rest: {error}")
            return False
        self.notes.append(f"Costs include {subject}, at its intervals in steps.")
        return True

    def _missing_style(self, method: Method) -> str | None:
        """The first pair style that `method` needs and this LAMMPS lacks."""
        styles = [word for word in self._system.pair_style.words if word in PLUGIN_STYLES]
        if method.uses_plugin:
            styles = [f"{style}/shf" for style in styles if style in DPD_STYLES]
        elif method == SHARDLOW:
            styles.append("dpd/fdt")
        return next((s for s in styles if s not in self._system.state.available_pair_styles), None)

    def _try(self, run: Run, has_output: bool) -> str | None:
        system, method = self._system, run.method
        if style := self._missing_style(method):
            return f"this LAMMPS has no pair style {style}"
        if method == SHARDLOW and (obstacle := _obstacle_to_shardlow(system)):
            return obstacle
        needs_data = method == MVV and mvv_data.is_missing(system)
        if needs_data and (obstacle := mvv_data.obstacle(system)):
            return obstacle
        try:
            if needs_data:
                self._runner.execute("export", inputs.export_input(system, run.dt))
                mvv_data.convert(system)
            text = inputs.trial_input(system, run, has_output)
            output = self._runner.execute(f"check-{method.slug}", text)
        except LammpsError as error:
            return str(error)
        if not inputs.reports_energy(system, method):
            return None
        energy, expected = thermo_table(output)["c_shf_energy"][0], system.state.energy
        # LAMMPS writes coefficients with six digits.
        allowed = 1e-4 * max(abs(expected), system.state.atoms * system.thermal_energy)
        if not abs(energy - expected) <= allowed:
            return f"its potential energy is {energy:.6g} where the script's is {expected:.6g}"
        return None


def _obstacle_to_shardlow(system: System) -> str | None:
    """What LAMMPS would refuse obscurely, or not at all."""
    if any(word in DPD_STYLES and word != "dpd" for word in system.pair_style.words):
        return "it needs pair_style dpd/fdt, which can stand in for plain dpd only"
    if system.state.is_triclinic:
        return "it does not work in a triclinic box"
    if system.frozen_groups or system.moved_groups != ["all"]:
        return "it changes the velocity of every atom, whatever its group and despite fix setforce"
    return None
