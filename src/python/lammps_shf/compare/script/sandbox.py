"""The directory that LAMMPS runs in, which keeps it away from the user's files."""

from __future__ import annotations

import glob
import hashlib
import os
import shutil
from pathlib import Path

from .syntax import Command

_VARIABLE_STYLES_WITH_FILES = ("file", "atomfile")


class Sandbox:
    """LAMMPS works on copies here, so there is no need to know which commands write.

    Any word of a command may be a file name. If the user has such a file it is copied in, and if
    the word leads out of the sandbox it is replaced by one that does not.
    """

    def __init__(self, root: Path, script_directory: Path) -> None:
        if root.exists():
            shutil.rmtree(root)
        root.mkdir(parents=True)
        self.root = root
        self._sources = [script_directory, Path.cwd()]
        self._subdirectory = ""
        self._digest = hashlib.sha256()

    @property
    def fingerprint(self) -> str:
        """Changes whenever a command or a file that it reads changes."""
        return self._digest.hexdigest()

    def change_directory(self, name: str) -> None:
        self._subdirectory = os.path.join(self._subdirectory, name)

    def find(self, name: str) -> Path | None:
        """The file that the script means by `name`: one that it wrote, or else the user's."""
        name = os.path.join(self._subdirectory, name)
        candidates = [self.root / _inside(name), *(source / name for source in self._sources)]
        return next((path for path in candidates if os.path.isfile(path)), None)

    def confine(self, command: Command) -> Command:
        """Copy in the files that `command` names, and return it as it must be run here."""
        self._digest.update(ascii(command.words).encode())
        if command.name == "variable" and command.word(2) not in _VARIABLE_STYLES_WITH_FILES:
            return command
        if command.words[:2] == ("plugin", "load"):  # it may need the libraries beside it
            path = self.find(command.word(2))
            return command.with_words((*command.words[:2], str(path))) if path else command
        words = [command.name]
        for before, word in zip(command.words, command.words[1:], strict=False):
            # Old output can be large, and need not be copied.
            is_output = before in ("write_data", "write_restart") or (
                before in ("file", "append") and command.word(3).startswith("ave/")
            )
            words.append(self._confine_word(word, is_output, command.name == "read_restart"))
        return command.with_words(words)

    def _confine_word(self, word: str, is_output: bool, is_pattern: bool) -> str:
        name = os.path.join(self._subdirectory, word)
        originals = [] if is_output else self._originals(name, is_pattern)
        leads_out = os.path.isabs(word) or ".." in Path(word).parts
        if not (is_output or originals or leads_out or self._was_written(name)):
            return word
        inside = _inside(name)
        directory = (self.root / inside).parent
        directory.mkdir(parents=True, exist_ok=True)
        for original in originals:
            if not (directory / original.name).exists():
                shutil.copyfile(original, directory / original.name)
                self._add_to_fingerprint(original)
        return inside

    def _was_written(self, name: str) -> bool:
        return os.path.isfile(self.root / _inside(name))

    def _originals(self, name: str, is_pattern: bool) -> list[Path]:
        for source in self._sources:
            paths = [source / name]
            if is_pattern:  # read_restart takes * for a step number and % for a rank
                pattern = glob.escape(name).replace("[*]", "*").replace("%", "*")
                paths = [source / match for match in sorted(glob.glob(pattern, root_dir=source))]
            if files := [path for path in paths if os.path.isfile(path)]:
                return files
        return []

    def _add_to_fingerprint(self, path: Path) -> None:
        with path.open("rb") as file:
            while chunk := file.read(1 << 20):
                self._digest.update(chunk)


def _inside(name: str) -> str:
    """A relative path that stands for `name` and stays below the sandbox."""
    stand_ins = {"/": "_root", "//": "_root", "..": "_up"}
    return str(Path(*(stand_ins.get(part, part) for part in Path(os.path.normpath(name)).parts)))
