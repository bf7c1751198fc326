"""Runs the user's script, briefly and without its output, to learn what system it builds."""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import CompareError, LammpsError
from ..host import Host, Session
from . import restart
from .interpreter import Interpreter
from .pair_styles import CHARGED_DPD, with_available_names, with_stock_names
from .recorder import Recorder
from .sandbox import Sandbox
from .state import State, available_pair_styles, query_state
from .syntax import Command, Edit, Line, read_lines, split_words
from .system import RESTART_FILE, System

_IGNORED = {
    *("restart", "print", "log", "echo", "info", "timer", "processors", "package", "suffix"),
    *("write_dump", "write_coeff", "pair_write", "bond_write", "angle_write", "dihedral_write"),
}
# These are not run either, but recorded for what they cost.
_DUMP_COMMANDS = {"dump", "dump_modify", "undump"}
_IDLE_FIXES = {"halt", "imd", "print"}
_REFUSED = {
    *("python", "geturl", "kim", "mdi", "partition", "rerun"),
    *("neb", "prd", "tad", "hyper", "temper"),
}
# A run in a loop is cut off after this many turns, or sooner if it has used up its steps.
_MAX_TURNS = 100
_COEFFICIENT_FILE = "shf-compare.coeff"


def read_system(
    script: Path, variables: Sequence[Sequence[str]], max_steps: int, host: Host, directory: Path
) -> System:
    """Follow `script` to the end of its last run, giving each `run` line `max_steps` at most."""
    with _open(script, variables, max_steps, host, directory, ()) as reader:
        return reader.read()


def rehearse(
    script: Path,
    variables: Sequence[Sequence[str]],
    max_steps: int,
    host: Host,
    directory: Path,
    edits: Sequence[Edit],
) -> float:
    """Follow `script` as it is after `edits`, and return the time step of its last run."""
    with _open(script, variables, max_steps, host, directory, edits) as reader:
        return reader.last_time_step()


@contextlib.contextmanager
def _open(
    script: Path,
    variables: Sequence[Sequence[str]],
    max_steps: int,
    host: Host,
    directory: Path,
    edits: Sequence[Edit],
) -> Iterator[_Reader]:
    sandbox = Sandbox(directory, script.absolute().parent)
    arguments = [word for variable in variables for word in ("-var", *variable)]
    # The suffix makes the script's own runs faster, and lets it use `fix shf` with a stock name.
    session = host.open_session([*arguments, "-sf", "shf"], directory)
    try:
        yield _Reader(Interpreter(script, session, sandbox, edits), max_steps, session, sandbox)
    except KeyboardInterrupt:
        host.stop()
        raise
    finally:
        session.close()
        log = directory / "shf-compare.log"
        log.write_text("".join(session.transcript), encoding="utf-8", errors="surrogateescape")


class _Reader:
    def __init__(
        self, interpreter: Interpreter, max_steps: int, session: Session, sandbox: Sandbox
    ) -> None:
        self._interpreter = interpreter
        self._max_steps = max_steps
        self._session = session
        self._sandbox = sandbox
        self._recorder = Recorder()
        self._steps_taken: Counter[Line] = Counter()
        self._turns: Counter[Line] = Counter()
        self._idle_fixes: set[str] = set()
        self._notes: dict[Line, str] = {}
        # This comes first, since a LAMMPS that cannot start is no fault of the script.
        self._pair_styles = available_pair_styles(session)

    def read(self) -> System:
        script = self._interpreter.line.path
        # An earlier run, such as a push-off, need not be fit to compare. Only the last one counts.
        latest: System | CompareError
        latest = CompareError(f"'{script}' has no 'run' command; give a whole input script")
        with self._naming_the_line():
            for run in self._runs():
                try:
                    latest = self._snapshot(run)
                except LammpsError:
                    raise
                except CompareError as error:
                    latest = error
        if isinstance(latest, CompareError):
            raise latest
        return replace(latest, notes=(*self._notes.values(), *latest.notes))

    def last_time_step(self) -> float:
        with self._naming_the_line():
            return [0.0, *(self._session.number("dt") for _ in self._runs())][-1]

    @contextlib.contextmanager
    def _naming_the_line(self) -> Iterator[None]:
        try:
            yield
        except LammpsError as error:
            problem = f"LAMMPS stopped: {error}"
            if any("cut to" in note for note in self._notes.values()):
                problem += " (earlier runs were cut short; if that is why, raise --max-steps)"
            raise self._interpreter.line.error(problem) from error

    def _runs(self) -> Iterator[Command]:
        """Follow the script, and pause after each run that could be its last."""
        has_stepped = False
        for command in self._interpreter.commands(_IGNORED.__contains__):
            if command.name != "run":
                self._execute(command)
                continue
            steps = self._run(command)
            # A closing `run 0` is there to print something, often with the integrator gone.
            if steps or (steps == 0 and not has_stepped):
                has_stepped |= steps > 0
                self._recorder.record(command, self._sandbox.root)
                yield command
            if not self._interpreter.may_run_again():
                return

    def _execute(self, command: Command) -> None:
        _require_supported(command)
        if command.name == "shell":
            self._shell(command)
            return
        if command.name in _DUMP_COMMANDS or self._concerns_idle_fix(command):
            self._recorder.record(command, self._sandbox.root)
            return
        if command.name == "clear":
            self._steps_taken.clear()
            self._turns.clear()
        command = self._sandbox.confine(with_stock_names(command))
        self._session.execute(str(with_available_names(command, self._pair_styles)))
        if command.name == "plugin":
            self._pair_styles = available_pair_styles(self._session)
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

    def _concerns_idle_fix(self, command: Command) -> bool:
        if command.name == "fix" and command.word(3) in _IDLE_FIXES:
            self._idle_fixes.add(command.word(1))
        elif command.name == "fix":
            self._idle_fixes.discard(command.word(1))
        is_about_fix = command.name in ("fix", "fix_modify", "unfix")
        return is_about_fix and command.word(1) in self._idle_fixes

    def _run(self, command: Command) -> int | None:
        """The number of steps taken, or None if the run was left out."""
        line = command.line
        if not (command.word(1).isascii() and command.word(1).isdigit()):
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
                f"The run in {line.place} is cut to {self._steps_taken[line]} steps, since the "
                "script only prepares the system (--max-steps)."
            )
            if steps == 0:
                return None
        self._session.execute(str(self._sandbox.confine(command.with_words(("run", str(steps))))))
        return steps

    def _snapshot(self, run: Command) -> System:
        recorder, root = self._recorder, self._sandbox.root
        for fix in recorder.integrators:
            if fix.words[3] == "shf":  # with its history, a scheme may only estimate the energy
                self._session.execute(str(fix))
        state = query_state(self._session, recorder.is_free_formula, self._pair_styles)
        self._session.execute(f"write_restart {RESTART_FILE}")
        if recorder.pair_style is None and recorder.restart:
            self._adopt_stored_pair_style(recorder.restart)
        coefficients = [run.with_words(words) for words in self._coefficients(state)]
        ahead = self._interpreter.lines_ahead()
        return recorder.system(run, state, coefficients, root, self._sandbox.fingerprint, ahead)

    def _adopt_stored_pair_style(self, read_restart: Command) -> None:
        try:
            stored = restart.stored_pair_style(self._sandbox.root / RESTART_FILE)
        except restart.UnknownLayoutError as style:
            raise read_restart.line.error(
                f"shf-compare cannot read pair style '{style}' from a restart file; repeat the "
                "'pair_style' command after this line"
            ) from None
        pair_style, *modifiers = map(read_restart.with_words, stored)
        self._recorder.adopt_stored_pair_style(pair_style, modifiers)

    def _coefficients(self, state: State) -> list[tuple[str, ...]]:
        root, pair_style = self._sandbox.root, self._recorder.pair_style
        if pair_style and pair_style.word(1) == CHARGED_DPD:
            return restart.stored_charged_coefficients(root / RESTART_FILE, state.types)
        self._session.execute(f"write_coeff {_COEFFICIENT_FILE}")
        written = (split_words(line.text) for line in read_lines(root / _COEFFICIENT_FILE))
        return [words for words in written if words[0] == "pair_coeff"]


def _require_supported(command: Command) -> None:
    name = command.name
    style = {"variable": command.word(2), "fix": command.word(3)}.get(name, "")
    if name in _REFUSED or style.startswith(("python", "mdi/", "ipi")):
        raise command.line.error(
            f"shf-compare cannot follow '{style or name}'; leave this line out"
        )
    if name == "run_style" and command.word(1) != "verlet":
        raise command.line.error(f"'{command.word(1)}' cannot be compared; use 'run_style verlet'")
