"""Runs the user's script, briefly and without its output, to learn what system it builds."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import CompareError, LammpsError
from ..host import Host, Session
from .interpreter import Interpreter
from .recorder import Recorder
from .sandbox import Sandbox
from .syntax import Command, Line, read_lines, split_words
from .system import DPD_STYLES, ENERGY_COMPUTE, RESTART_FILE, State, System

_IGNORED = {
    *("dump", "dump_modify", "undump", "restart", "print", "log", "echo", "info", "timer"),
    *("write_dump", "write_coeff", "pair_write", "bond_write", "angle_write", "dihedral_write"),
    *("processors", "package", "suffix"),
}
_IGNORED_FIXES = {"halt", "imd", "print"}
_REFUSED = {
    *("python", "geturl", "kim", "mdi", "partition", "rerun"),
    *("neb", "prd", "tad", "hyper", "temper"),
}
_ACCELERATED_STYLE = re.compile(r"(.+)/(shf|omp|opt|intel|gpu|kk)")
# A run in a loop is cut off after this many turns, or sooner if it has used up its steps.
_MAX_TURNS = 100
_COEFFICIENT_FILE = "shf-compare.coeff"


def read_system(
    script: Path, variables: Sequence[Sequence[str]], max_steps: int, host: Host, directory: Path
) -> System:
    """Follow `script` to the end of its last run, giving each `run` line `max_steps` at most."""
    sandbox = Sandbox(directory, script.absolute().parent)
    arguments = [word for variable in variables for word in ("-var", *variable)]
    # The suffix makes the script's own runs faster, and lets it use `fix shf` with a stock name.
    session = host.open_session([*arguments, "-sf", "shf"], directory)
    try:
        return _Reader(script, max_steps, session, sandbox).read()
    except KeyboardInterrupt:
        host.stop()
        raise
    finally:
        session.close()
        log = directory / "shf-compare.log"
        log.write_text("".join(session.transcript), encoding="utf-8", errors="surrogateescape")


class _Reader:
    def __init__(self, script: Path, max_steps: int, session: Session, sandbox: Sandbox) -> None:
        self._script = script
        self._max_steps = max_steps
        self._session = session
        self._sandbox = sandbox
        self._interpreter = Interpreter(script, session, sandbox)
        self._recorder = Recorder()
        self._steps_taken: Counter[Line] = Counter()
        self._turns: Counter[Line] = Counter()
        self._ignored_fixes: set[str] = set()
        self._notes: dict[Line, str] = {}
        self._has_stepped = False
        # An earlier run, such as a push-off, need not be fit to compare. Only the last one counts.
        self._latest: System | CompareError | None = None

    def read(self) -> System:
        self._session.execute("")  # a LAMMPS that cannot start is no fault of the script
        try:
            for command in self._interpreter.commands(_IGNORED.__contains__):
                if command.name != "run":
                    self._execute(command)
                    continue
                self._run(command)
                if not self._interpreter.may_run_again():
                    break
        except LammpsError as error:
            problem = f"LAMMPS stopped: {error}"
            if any("cut to" in note for note in self._notes.values()):
                problem += " (earlier runs were cut short; if that is why, raise --max-steps)"
            raise self._interpreter.line.error(problem) from error
        if self._latest is None:
            raise CompareError(f"'{self._script}' has no 'run' command; give a whole input script")
        if isinstance(self._latest, CompareError):
            raise self._latest
        return replace(self._latest, notes=(*self._notes.values(), *self._latest.notes))

    def _execute(self, command: Command) -> None:
        _require_supported(command)
        if command.name == "shell":
            self._shell(command)
            return
        if self._concerns_ignored_fix(command):
            return
        if command.name == "clear":
            self._steps_taken.clear()
            self._turns.clear()
        command = self._sandbox.confine(_with_stock_styles(command))
        self._session.execute(str(command))
        if command.name == "variable" and command.word(2) in ("index", "loop"):
            # The value may come from -var or an earlier definition.
            value = self._session.evaluate(f"${{{command.word(1)}}}")
            command = command.with_words((*command.words[:2], "index", value))
        self._recorder.record(command, self._sandbox.root)

    def _shell(self, command: Command) -> None:
        if command.word(1) == "cd":
            self._sandbox.change_directory(command.word(2))
        elif command.word(1) != "mkdir":
            self._notes[command.line] = f"'shell' is not run ({command.line.place})."

    def _concerns_ignored_fix(self, command: Command) -> bool:
        if command.name == "fix" and command.word(3) in _IGNORED_FIXES:
            self._ignored_fixes.add(command.word(1))
        elif command.name == "fix":
            self._ignored_fixes.discard(command.word(1))
        is_about_fix = command.name in ("fix", "fix_modify", "unfix")
        return is_about_fix and command.word(1) in self._ignored_fixes

    def _run(self, command: Command) -> None:
        line = command.line
        if not command.word(1).isdigit():
            raise line.error(f"expected a whole number of steps, not '{command.word(1)}'")
        wanted = int(command.word(1))
        if "upto" in command.words:
            wanted = max(0, wanted - int(self._session.number("step")))
        if "every" in command.words:
            self._notes[line] = f"The commands after 'every' are not run ({line.place})."

        self._turns[line] += 1
        steps = min(wanted, self._max_steps - self._steps_taken[line])
        if self._turns[line] > _MAX_TURNS:
            steps = 0
        self._steps_taken[line] += steps
        if steps < wanted:
            self._notes[line] = (
                f"The run in {line.place} is cut to {self._steps_taken[line]} steps (--max-steps)."
            )
            if steps == 0:
                return
        self._session.execute(str(self._sandbox.confine(command.with_words(("run", str(steps))))))
        # A closing `run 0` is there to print something, often with the integrator gone.
        if steps > 0 or not self._has_stepped:
            self._take_snapshot(command)
        self._has_stepped |= steps > 0

    def _take_snapshot(self, run: Command) -> None:
        state = _query_state(self._session)
        self._session.execute(f"write_restart {RESTART_FILE}\nwrite_coeff {_COEFFICIENT_FILE}")
        root = self._sandbox.root
        written = [split_words(line.text) for line in read_lines(root / _COEFFICIENT_FILE)]
        coefficients = [run.with_words(words) for words in written if words[0] == "pair_coeff"]
        try:
            self._latest = self._recorder.system(
                run, state, coefficients, root, self._sandbox.fingerprint
            )
        except CompareError as error:
            self._latest = error


def _require_supported(command: Command) -> None:
    name = command.name
    style = {"variable": command.word(2), "fix": command.word(3)}.get(name, "")
    if name in _REFUSED or style.startswith(("python", "mdi/", "ipi")):
        raise command.line.error(
            f"shf-compare cannot follow '{style or name}'; leave this line out"
        )
    if name == "run_style" and command.word(1) != "verlet":
        raise command.line.error(f"'{command.word(1)}' cannot be compared; use 'run_style verlet'")


def _with_stock_styles(command: Command) -> Command:
    """Name each DPD style as stock LAMMPS does, so that a method is free to choose its version."""
    if command.name not in ("pair_style", "pair_coeff", "pair_modify", "compute", "fix"):
        return command
    matches = ((word, _ACCELERATED_STYLE.fullmatch(word)) for word in command.words)
    return command.with_words(m[1] if m and m[1] in DPD_STYLES else word for word, m in matches)


def _query_state(session: Session) -> State:
    session.execute(f"{ENERGY_COMPUTE}\ncompute shf_rdf all rdf 1\nrun 0 post no")
    energy = session.number("c_shf_energy")
    pair_cutoff = 2 * session.number("c_shf_rdf[1][1]")  # from the middle of the only bin
    info = session.execute("info system communication groups")
    session.execute("uncompute shf_energy\nuncompute shf_rdf")

    def field(name: str) -> str:
        return str(re.findall(rf"^{name}\s*= (.*)", info, re.MULTILINE)[0]).strip()

    faces = [pair.split(",") for pair in field("Boundaries").split()]
    bonded = re.findall(r"^(Bond|Angle|Dihedral|Improper)s\s*=.*style = (\S+)", info, re.MULTILINE)
    cutoffs = re.findall(r"^Communication cutoff.* = (\S+)", info, re.MULTILINE)
    atoms = int(session.number("atoms"))
    return State(
        units=field("Units"),
        dimension=int(field("Dimensions")),
        boundary=" ".join(low if low == high else low + high for low, high in faces),
        is_triclinic="Triclinic box" in info,
        atom_style=field("Atom style"),
        bonded_styles=tuple(
            f"{kind.lower()}_style {style}" for kind, style in bonded if style != "none"
        ),
        static_groups=tuple(re.findall(r"^Group\[.*\]:\s+(\S+)\s+\(static\)", info, re.MULTILINE)),
        pair_cutoff=pair_cutoff,
        ghost_cutoff=max(map(float, cutoffs), default=0.0),
        atoms=atoms,
        mean_mass=session.number("mass(all)") / max(atoms, 1),
        energy=energy,
        time_step=session.number("dt"),
    )
