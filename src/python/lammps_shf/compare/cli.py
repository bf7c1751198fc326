"""The entry point of shf-compare. It imports little, so that it can take a Ctrl-C at once."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Sequence

_INTERRUPTED = "\nshf-compare: interrupted; the same command resumes"
_INTERRUPTED_STATUS = 130


def _leave_at_once(*_: object) -> None:
    print(_INTERRUPTED, file=sys.stderr, flush=True)
    os._exit(_INTERRUPTED_STATUS)


def main(arguments: Sequence[str] | None = None) -> int:
    # The last two come from a batch system, or a closed terminal.
    names = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    heeded = [name for name in names if signal.getsignal(name) != signal.SIG_IGN]
    # NumPy turns an exception during its import into another, and nothing needs tidying yet.
    for name in heeded:
        signal.signal(name, _leave_at_once)
    try:
        from . import command
    except ModuleNotFoundError as error:
        remedy = f"{sys.executable} -m pip install numpy matplotlib tqdm"
        print(f"shf-compare: {error}. It needs: {remedy}", file=sys.stderr)
        return 1
    try:
        for name in heeded:
            signal.signal(name, signal.default_int_handler)
        return command.run(arguments)
    except KeyboardInterrupt:
        print(_INTERRUPTED, file=sys.stderr)
        return _INTERRUPTED_STATUS
