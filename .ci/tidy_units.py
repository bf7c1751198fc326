"""Joins C++ files into a few large units for clang-tidy, and prints the files to check.

clang-tidy takes longer over the headers of LAMMPS and GoogleTest than over a file of ours, so it
pays to read them once for many files. Usage: tidy_units.py BUILD FOLDER FILE...
"""

import json
import re
import shutil
import sys
from collections import defaultdict
from pathlib import Path

FILES_IN_A_UNIT = 18


def copy_of_test(file: Path, folder: Path) -> Path:
    """Tests reuse each other's names, so each gets its own namespace, on the same line."""
    copy = folder / file
    copy.parent.mkdir(parents=True, exist_ok=True)
    opening = f"namespace {file.stem} {{"
    copy.write_text(re.sub(r"^namespace \{$", opening, file.read_text(), flags=re.MULTILINE))
    return copy


def main() -> None:
    build, folder, *files = map(Path, sys.argv[1:])
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "unittest").mkdir(parents=True)
    shutil.copy("unittest/.clang-tidy", folder / "unittest")
    entries = json.loads((build / "compile_commands.json").read_text())
    entry_of = {Path(entry["file"]): entry for entry in reversed(entries)}
    for unit in [file for file in entry_of if file.parent.name == "Unity"]:  # CMake's own
        for member in re.findall(r'#include "(.+)"', unit.read_text()):
            entry_of[Path(member)] = entry_of[unit]

    # Files that are compiled alike can be joined, unless Highway includes them again by name. The
    # tests without LAMMPS have too many namespaces for that.
    groups: dict[tuple[bool, str], list[Path]] = defaultdict(list)
    alone = []
    for file in files:
        entry = entry_of.get(file.resolve())
        is_plain_test = file.parts[0] == "unittest" and file.parts[1] not in ("lammps", "support")
        if entry is None or is_plain_test or "HWY_TARGET_INCLUDE" in file.read_text():
            alone.append(file)
        else:
            groups[file.parts[0] == "unittest", entry["command"].split(" -o ")[0]].append(file)

    units: list[Path] = []
    for (is_test, flags), members in groups.items():
        for start in range(0, len(members), FILES_IN_A_UNIT):
            # Under this name, the static analyzer follows the included files too.
            unit = folder / ("unittest" if is_test else "") / f"UnifiedSource{len(units)}.cpp"
            chosen = members[start : start + FILES_IN_A_UNIT]
            paths = [copy_of_test(one, folder) if "_test" in one.stem else one for one in chosen]
            unit.write_text("".join(f'#include "{path.resolve()}"\n' for path in paths))
            beside = "".join(f' -iquote "{one}"' for one in {f.resolve().parent for f in chosen})
            command = f'{flags}{beside} -c "{unit}"'
            entries.append({"directory": str(build), "command": command, "file": str(unit)})
            units.append(unit)
    (folder / "compile_commands.json").write_text(json.dumps(entries))
    print(*units, *alone, sep="\n")


if __name__ == "__main__":
    main()
