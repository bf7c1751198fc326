"""Keeps track of the commands in force, and picks out those that make up the system."""

from __future__ import annotations

import gzip
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from .pair_styles import DPD_STYLES, is_hybrid, seed_positions
from .state import State
from .syntax import Command, Line, split_words
from .system import Landmarks, System

_BEFORE_BOX = {"newton", "plugin"}
_BONDED = ("bond", "angle", "dihedral", "improper")
_SETTINGS = {
    *("comm_style", "comm_modify", "neighbor", "neigh_modify", "special_bonds", "dielectric"),
    *("kspace_style", "kspace_modify", "pair_modify"),
    *(f"{kind}_coeff" for kind in _BONDED),
}
_DEFINITIONS = {
    *("lattice", "region", "molecule"),
    *("compute", "compute_modify", "fix", "fix_modify", "dump", "dump_modify"),
}

_INTEGRATOR = re.compile(r"(nve|nve/limit|nvt|npt|nph|mvv/dpd|shf)(/omp|/intel|/gpu|/kk)?")
_OBSERVER = re.compile(r"ave/.*|print|halt|imd|vector|store/state")
_THERMOSTAT = re.compile(r"langevin|temp/.*")
_DRIVING = {
    *("deform", "addforce", "aveforce", "addtorque", "gravity", "efield"),
    *("viscosity", "flow/gauss", "wall/flow"),
}
_BAROSTAT = "shf/press"
# They add or remove atoms at a rate per step, so each time step would end with another system.
_SOURCES = {"deposit", "pour", "evaporate", "append/atoms"}
_EXCHANGES = {"gcmc", "gemc", "charge/regulation"}
_STEP_LOCKS = {"move", "meso/move", "pour", "plumed"}
# Not temp/deform, which takes a fluid that lags behind the box for a hot one.
_FLOW_TEMPERATURES = {"temp/profile", "temp/partial"}
_STEP_DEPENDENT = re.compile(r"(?<![\w.])(ramp\(|step\b|elapsed\b|elaplong\b)")
_ZERO = re.compile(r"[-+]?0*\.?0*")


class Recorder:
    def __init__(self) -> None:
        self._before_box: list[Command] = []
        self._variables: dict[str, Command] = {}
        self.clear()

    def clear(self) -> None:
        """Variables and plugins outlive LAMMPS's `clear`; nothing else does."""
        self._before_box = [command for command in self._before_box if command.name == "plugin"]
        self.pair_style: Command | None = None
        self.restart: Command | None = None
        self._pair_coefficients: list[Command] = []
        self._settings: list[Command] = []
        self._definitions: list[Command] = []
        self._box: Command | None = None
        self._thermo: list[Command] = []
        self._thermo_temperature = ""
        self._time_step: Command | None = None

    def record(self, command: Command, directory: Path) -> None:
        """Take note of a command that LAMMPS has accepted."""
        name = command.name
        if name in ("create_box", "read_data", "read_restart"):
            self._box = self._box or command
        if name == "clear":
            self.clear()
        elif name in _BEFORE_BOX:
            self._before_box.append(command)
        elif name in _SETTINGS:
            self._settings.append(command)
        elif name == "pair_style":
            self._record_pair_style(command)
        elif name == "pair_coeff":
            self._pair_coefficients.append(command)
        elif name == "read_data" and self.pair_style and is_hybrid(self.pair_style):
            self._pair_coefficients += _pair_coefficients_in(directory, command)
        elif name == "read_restart":
            self.restart, self.pair_style, self._pair_coefficients = command, None, []
        elif name == "timestep":
            self._time_step = command
        elif name == "run" and not self._fixes(_STEP_LOCKS.__contains__):
            self._time_step = None
        elif name.removesuffix("_style") in _BONDED:
            self._forget_settings(name.replace("_style", "_coeff"))
        elif name == "variable":
            self._variables[command.word(1)] = command
        elif name in ("thermo", "thermo_style", "thermo_modify"):
            self._record_thermo(command)
        elif name in ("unfix", "uncompute", "undump"):
            self._forget_definition(name.removeprefix("un"), command.word(1))
        elif name in _DEFINITIONS or (name == "group" and command.word(2) == "dynamic"):
            self._record_definition(command)
        elif name == "group" and command.word(2) in ("static", "delete"):
            self._forget_definition("group", command.word(1))

    def adopt_stored_pair_style(self, pair_style: Command, modifiers: Iterable[Command]) -> None:
        """What a restart file set comes before all that the script has set since."""
        self.pair_style = pair_style
        self._settings[:0] = modifiers

    @property
    def integrators(self) -> list[Command]:
        return self._fixes(_INTEGRATOR.fullmatch)

    @property
    def is_free_formula(self) -> str:
        """1 for an atom that an integrator moves and nothing freezes, and otherwise 0."""
        moved, frozen = (
            "||".join(["0", *(f"gmask({fix.words[2]})" for fix in fixes)])
            for fixes in (self.integrators, filter(_freezes, self._fixes()))
        )
        return f"({moved})*(1-({frozen}))"

    def _fixes(self, has_style: Callable[[str], object] = bool) -> list[Command]:
        return [c for c in self._definitions if c.name == "fix" and has_style(c.word(3))]

    def _record_pair_style(self, command: Command) -> None:
        if not self.pair_style or self.pair_style.word(1) != command.word(1):
            self._forget_settings("pair_modify")
        self.pair_style = command
        self._pair_coefficients = []

    def _record_thermo(self, command: Command) -> None:
        if command.name != "thermo_modify":  # a new style also undoes what modified the old one
            self._thermo = [
                c for c in self._thermo if (c.name == "thermo") != (command.name == "thermo")
            ]
        self._thermo.append(command)
        if command.name != "thermo_modify":
            return
        for keyword, value in zip(command.words, command.words[1:], strict=False):
            if keyword == "temp":
                self._thermo_temperature = value
            elif keyword in ("lost", "lost/bond"):
                self._settings.append(command.with_words((command.name, keyword, value)))

    def _record_definition(self, command: Command) -> None:
        for index, old in enumerate(self._definitions):
            # A fix that is defined again keeps its place in the order.
            if command.name == "fix" and old.words[:2] == command.words[:2]:
                self._definitions[index] = command
                return
        self._definitions.append(command)

    def _forget_settings(self, name: str) -> None:
        self._settings = [command for command in self._settings if command.name != name]

    def _forget_definition(self, kind: str, identifier: str) -> None:
        self._definitions = [c for c in self._definitions if _subject(c) != (kind, identifier)]

    def system(
        self,
        run: Command,
        state: State,
        coefficients: Sequence[Command],
        directory: Path,
        key: str,
        ahead: Iterable[Line],
    ) -> System:
        """The system that `run` has just run. `coefficients` are those that LAMMPS holds."""
        notes: list[str] = []
        pair_style = self._steady_pair_style(run, notes)
        fixes, integrators = self._fixes(), self.integrators
        if not integrators:
            raise run.line.error("this run has no 'fix nve' or like integrator to replace")
        if state.free_atoms < 2:
            raise integrators[0].line.error("this fix moves fewer than two atoms freely")
        notes += _notes_on_fixes(fixes)

        is_driven = state.has_sliding_walls or any(map(_drives_flow, fixes))
        temperature = self._flow_temperature() if is_driven else None
        if is_driven:
            notes.append("The system is driven, so diffusion is not measured.")
        exchanges_atoms = bool(self._fixes(_EXCHANGES.__contains__))
        if exchanges_atoms and not is_driven:
            notes.append("Monte Carlo moves add and remove atoms, so diffusion is not measured.")

        left_out = self._fixes({_BAROSTAT, *_SOURCES}.__contains__)
        before, after = self._needed_definitions(integrators, left_out, temperature)
        for command in (*before, *after):
            _require_steady(command)
        return System(
            directory=directory,
            fingerprint=key,
            state=state,
            before_box=tuple(self._before_box),
            pair_style=pair_style,
            pair_coefficients=tuple(
                self._pair_coefficients if is_hybrid(pair_style) else coefficients
            ),
            settings=tuple(self._settings),
            before_integrator=tuple(before),
            integrators=tuple(integrators),
            after_integrator=tuple(after),
            barostats=tuple(self._fixes(_BAROSTAT.__eq__)),
            frozen_groups=tuple(fix.words[2] for fix in fixes if _freezes(fix)),
            is_driven=is_driven,
            has_diffusion=not (is_driven or exchanges_atoms),
            flow_temperature=str(temperature or ""),
            output=tuple(self._output([*before, *integrators, *after, *left_out])),
            landmarks=Landmarks(
                box=self._box or run,
                last_run=run,
                step_locks=tuple(self._fixes(_STEP_LOCKS.__contains__)),
                time_step=self._time_step,
                closing_lines=tuple(line for line in ahead if line.text.startswith("unfix")),
            ),
            notes=tuple(notes),
        )

    def _steady_pair_style(self, run: Command, notes: list[str]) -> Command:
        """The pair style, with any temperature ramp held at its end."""
        if self.pair_style is None:
            raise run.line.error("this run has no pair style")
        line, words = self.pair_style.line, list(self.pair_style.words)
        seeds = seed_positions(self.pair_style)
        if not seeds:
            styles = ", ".join(DPD_STYLES)
            raise line.error(
                f"cannot compare '{words[1]}'; the pair style must be or hold one of {styles}"
            )
        if float(words[seeds[0] - 2]) <= 0:
            raise line.error(f"the temperature is '{words[seeds[0] - 2]}'; it must be positive")
        if float(words[seeds[0] - 1]) <= 0:
            raise line.error(f"the cutoff is '{words[seeds[0] - 1]}'; it must be positive")
        for seed in seeds:
            start, stop = words[seed - 3], words[seed - 2]
            if words[seed - 4].endswith("tstat") and float(start) != float(stop):
                words[seed - 3] = stop
                notes.append(f"The temperature ramp is held at {stop} ({line.place}).")
        return self.pair_style.with_words(words)

    def _flow_temperature(self) -> Command | None:
        """The style and arguments of the script's own compute for its flow."""
        for command in self._definitions:
            is_named = command.words[:2] == ("compute", self._thermo_temperature)
            if is_named and command.word(3) in _FLOW_TEMPERATURES:
                return command.with_words(command.words[3:])
        return None

    def _needed_definitions(
        self,
        integrators: Sequence[Command],
        left_out: Sequence[Command],
        temperature: Command | None,
    ) -> tuple[list[Command], list[Command]]:
        """What acts on the atoms and what that refers to, before and after the integrator."""
        acting = {s for s in map(_subject, self._definitions) if s[0] != "compute"}
        acting -= self._observers()
        acting.update(_references(temperature) if temperature else ())
        kept = self._with_references(acting, [*integrators, *left_out])
        everything = [*self._variables.values(), *self._definitions]
        earlier = set(everything[: everything.index(integrators[0])])
        return [c for c in kept if c in earlier], [c for c in kept if c not in earlier]

    def _observers(self) -> set[tuple[str, str]]:
        dumps = (command for command in self._definitions if command.name == "dump")
        return set(map(_subject, [*dumps, *self._fixes(_OBSERVER.fullmatch)]))

    def _output(self, defined: Sequence[Command]) -> list[Command]:
        subjects = self._observers().union(*map(_references, self._thermo))
        return [*self._with_references(subjects, defined), *self._thermo]

    def _with_references(
        self, subjects: set[tuple[str, str]], left_out: Sequence[Command]
    ) -> list[Command]:
        """The commands about `subjects` and about all that they refer to, in their order."""
        excluded = set(map(_subject, left_out))
        everything = [*self._variables.values(), *self._definitions]
        candidates = [command for command in everything if _subject(command) not in excluded]
        while True:
            kept = [command for command in candidates if _subject(command) in subjects]
            referred = {subject for command in kept for subject in _references(command)}
            if referred <= subjects:
                return kept
            subjects = subjects | referred


def _subject(command: Command) -> tuple[str, str]:
    """The kind and ID of what a command defines or modifies."""
    return command.name.removesuffix("_modify"), command.word(1)


def _references(command: Command) -> Iterator[tuple[str, str]]:
    kinds = {"c": "compute", "f": "fix", "v": "variable"}
    for before, word in zip(command.words, command.words[1:], strict=False):
        if before == "var":  # as in a dynamic group, the bare name of a variable follows
            yield "variable", word
        if not word.isdigit():
            yield "compute", word  # some styles take the bare ID of a compute
        for prefix, identifier in re.findall(r"\b([cfvCF])_(\w+)", word):
            yield kinds[prefix.lower()], identifier
        for long, short in re.findall(r"\$(?:\{(\w+)\}|(\w))", word):  # as in fix print
            yield "variable", long or short


def _freezes(fix: Command) -> bool:
    holds_all_axes = fix.words[3] == "setforce" and all(map(_ZERO.fullmatch, fix.words[4:]))
    return holds_all_axes and fix.words[2] != "all"


def _drives_flow(fix: Command) -> bool:
    if fix.word(3) == "move":
        return not (fix.word(4) == "linear" and all(map(_ZERO.fullmatch, fix.words[5:8])))
    if fix.word(3) == "shf/wall" and "slide" in fix.words[5:]:
        velocity = fix.words[fix.words.index("slide", 5) + 1 :][:3]
        return not all(map(_ZERO.fullmatch, velocity))
    return fix.words[3] in _DRIVING


def _notes_on_fixes(fixes: Iterable[Command]) -> Iterator[str]:
    for fix in fixes:
        style = fix.words[3]
        subject = f"'fix {style}' ({fix.line.place})"
        if _INTEGRATOR.fullmatch(style) and style.startswith(("nve/limit", "nvt", "np")):
            yield (
                f"{subject} is replaced like 'fix nve': the comparison is at fixed volume, with "
                "no limit on the step and no thermostat but the pair style."
            )
        elif style == _BAROSTAT:
            yield f"{subject} is left out: the comparison is at the volume that it reached."
        elif style in _SOURCES:
            yield f"{subject} is left out: the comparison has the atoms of the script's end."
        elif _THERMOSTAT.fullmatch(style):
            yield f"{subject} is a second thermostat, and may hide errors in the temperature."


def _require_steady(command: Command) -> None:
    """Refuse what would make runs with different time steps simulate different things."""
    remedy = "end the script with a run that goes without it"
    if command.name == "variable" and (match := _STEP_DEPENDENT.search(command.word(3))):
        word = match.group(1).rstrip("(")
        raise command.line.error(f"'{word}' makes the last run depend on the step count; {remedy}")
    if command.name != "fix":
        return
    if command.words[3] == "dt/reset":
        raise command.line.error(f"'dt/reset' changes the time step; {remedy}")
    if command.words[3] == "deform":
        for part, style in zip(command.words[5:], command.words[6:], strict=False):
            is_shear = part in ("xy", "xz", "yz") and style in ("erate", "vel", "variable")
            if re.fullmatch("[xyz]{1,2}", part) and not is_shear and style not in ("flip", "units"):
                raise command.line.error(f"'{part} {style}' has no steady state; {remedy}")


def _pair_coefficients_in(directory: Path, read_data: Command) -> Iterator[Command]:
    """The pair coefficients in a data file, which LAMMPS cannot write back for a hybrid style."""
    path = directory / read_data.word(1)
    section = ""
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", errors="replace") as file:
        for text in file:
            text = text.partition("#")[0].strip()
            if text[:1].isalpha():
                section = text
            elif text and section in ("Pair Coeffs", "PairIJ Coeffs"):
                words = split_words(text)
                first_type = words[:1] if section == "Pair Coeffs" else ()
                yield read_data.with_words(("pair_coeff", *first_type, *words))
