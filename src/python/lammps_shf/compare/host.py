"""Running the `lmp` executable, on a whole input or one command at a time."""

from __future__ import annotations

import contextlib
import os
import pty
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from .errors import CompareError, LammpsError

_QUIET_FLAGS = ("-log", "none", "-nocite")
_END_OF_REPLY = "shf-compare: done"
_VALUE = re.compile(r"^shf-compare: <(.*)>$", re.DOTALL | re.MULTILINE)


def find_program(name: str, given: str | None, beside: Path) -> Path:
    """The program that the user gave, or else `name` in the directory `beside` or on PATH."""
    found = shutil.which(given) if given else shutil.which(name, path=beside) or shutil.which(name)
    if not found:
        raise CompareError(f"cannot find the program '{given or name}'; name it with --{name}")
    return Path(found).absolute()


def error_text(output: str, status: int) -> str:
    """LAMMPS's error message, without the place in its source and the link that it appends."""
    if match := re.search(r"^ERROR(?: on proc \d+)?: (.*)", output, re.MULTILINE):
        return re.sub(r"\s*\([^()]*:\d+\)\s*$", "", match.group(1))
    last_lines = " / ".join(output.strip().splitlines()[-2:])
    return f"LAMMPS ended with status {status}: {last_lines}"


class Host:
    """Starts LAMMPS processes, and on leaving a `with` block ends those that still run."""

    def __init__(self, lmp: str | None = None, mpirun: str | None = None, ranks: int = 1) -> None:
        self.lmp = find_program("lmp", lmp, Path(sys.executable).parent)
        self.ranks = ranks
        self._launcher: list[str] = []
        if ranks > 1:
            launcher = find_program("mpirun", mpirun, self.lmp.parent)
            self._launcher = [str(launcher), "-np", str(ranks)]
        self._processes: list[subprocess.Popen[str]] = []
        self._lock = threading.Lock()
        self._stopped = False

    def __enter__(self) -> Host:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for process in self._processes:
                if process.poll() is None:
                    # The whole group, since `lmp` and `mpirun` may be wrappers.
                    with contextlib.suppress(ProcessLookupError):
                        os.killpg(process.pid, signal.SIGTERM)

    def run(self, script: Path, log: Path, directory: Path) -> str:
        """Run `script` in `directory` and return what LAMMPS printed, which also goes to `log`."""
        command = [*self._launcher, str(self.lmp), "-in", str(script)]
        process = self._start(command, directory, subprocess.PIPE)
        output, _ = process.communicate("")
        if self._stopped:
            raise KeyboardInterrupt
        log.write_text(output, encoding="utf-8", errors="surrogateescape")
        if process.returncode != 0:
            raise LammpsError(error_text(output, process.returncode))
        if self.ranks > 1 and re.search(r"^Loop time of \S+ on 1 procs", output, re.MULTILINE):
            raise CompareError(
                f"'{self._launcher[0]}' does not belong to the MPI library of '{self.lmp}'; "
                "name the right one with --mpirun"
            )
        return output

    def open_session(self, arguments: Sequence[str], directory: Path) -> Session:
        # Into a pipe, LAMMPS would hold back its replies until a buffer is full.
        replies, terminal = pty.openpty()
        try:
            return Session(self._start([str(self.lmp), *arguments], directory, terminal), replies)
        finally:
            os.close(terminal)

    def _start(self, command: Sequence[str], directory: Path, output: int) -> subprocess.Popen[str]:
        environment = dict(os.environ, OMP_NUM_THREADS="1")
        # Open MPI would bind runs that go side by side to the same cores.
        environment.setdefault("OMPI_MCA_hwloc_base_binding_policy", "none")
        for name in ("LAMMPS_PLUGIN_PATH", "LAMMPS_POTENTIALS"):  # LAMMPS runs elsewhere
            if paths := environment.get(name):
                environment[name] = os.pathsep.join(map(os.path.abspath, paths.split(os.pathsep)))
        with self._lock:
            if self._stopped:
                raise KeyboardInterrupt
            process = subprocess.Popen(
                [*command, *_QUIET_FLAGS],
                cwd=directory,
                env=environment,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="surrogateescape",
                start_new_session=True,
            )
            self._processes.append(process)
        return process


class Session:
    """A LAMMPS process that takes one command at a time."""

    def __init__(self, process: subprocess.Popen[str], replies: int) -> None:
        self._process = process
        self._replies = os.fdopen(replies, encoding="utf-8", errors="surrogateescape")
        self.transcript: list[str] = []

    def close(self) -> None:
        self._replies.close()
        with contextlib.suppress(BrokenPipeError):
            self._process.communicate("")

    def execute(self, command: str) -> str:
        """Run `command` and return what it printed."""
        stdin = self._process.stdin
        assert stdin
        with contextlib.suppress(BrokenPipeError):  # the output will say why LAMMPS has gone
            stdin.write(f'{command}\nprint "{_END_OF_REPLY}"\n')
            stdin.flush()
        self.transcript.append(f"> {command}\n")
        reply = ""
        with contextlib.suppress(OSError):  # how a terminal reports its end
            for line in self._replies:
                if line.rstrip().endswith(_END_OF_REPLY):
                    return reply
                reply += line
                self.transcript.append(line)
        raise LammpsError(error_text(reply, self._process.wait()))

    def evaluate(self, reference: str) -> str:
        """The text that LAMMPS puts in place of a `$x`, `${name}` or `$(formula)`."""
        return self._printed_value(f'print """shf-compare: <{reference}>"""')

    def number(self, formula: str) -> float:
        return float(self.evaluate(f"$({formula})"))

    def is_true(self, quoted_condition: str) -> bool:
        answers = "then \"print 'shf-compare: <yes>'\" else \"print 'shf-compare: <no>'\""
        return self._printed_value(f"if {quoted_condition} {answers}") == "yes"

    def _printed_value(self, command: str) -> str:
        values = _VALUE.findall(self.execute(command))
        if not values:
            raise LammpsError(f"there was no answer to '{command}'")
        return str(values[0])
