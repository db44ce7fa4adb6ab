"""Forks of this process, one for each that the command asks for. A fork has every closure, import and global.

The command starts RELAY as the model's program. That makes two named pipes, and joins them to its input and output.
A fork answers on their other ends, and lives as long as its relay.
"""

from __future__ import annotations

import contextlib
import os
import signal
import sys
import threading
import time
import traceback
import warnings
from pathlib import Path
from typing import NoReturn

from ._errors import SimulatorError
from ._simulator import ERROR, Simulator, raise_error
from ._values import optional

RELAY = [
    "/bin/sh",
    "-c",
    'cd ../../pipes && mkfifo $$.in $$.out && : >$$.ready || exit; exec 3<&0; cat <&3 >$$.in & exec cat $$.out',
]
LOG = "printed.log"


def _is_alive(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError:
        return False
    return True


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os.killpg(0, signal.SIGKILL)


class Forks:
    def __init__(self, simulator: Simulator, folder: Path) -> None:
        self._simulator = simulator
        self._folder = folder
        self._pipes = folder / "pipes"
        self._pipes.mkdir()
        self._relays: dict[int, int] = {}
        self._count = 0

    def tend(self, foreign: int) -> None:
        """Starts and ends forks, and raises a simulator's error. `foreign` is a descriptor that no fork may hold."""
        for pid, relay in list(self._relays.items()):
            ended, status = os.waitpid(pid, os.WNOHANG)
            if ended or not _is_alive(relay):
                self._end(pid)
            if ended and status and self._simulator.errors == "raise":
                code = os.waitstatus_to_exitcode(status)
                how = f"was ended by {signal.Signals(-code).name}" if code < 0 else f"exited with code {code}"
                raise SimulatorError(f'The simulator {how}. To count that as a failed simulation, give errors="skip".')
        if (self._folder / ERROR).exists():
            raise_error(self._folder / ERROR)
        for ready in self._pipes.glob("*.ready"):
            ready.unlink()
            parent = os.getpid()
            with warnings.catch_warnings():
                # Python warns of any fork beside threads, which every notebook has.
                warnings.simplefilter("ignore", DeprecationWarning)
                pid = os.fork()
            if pid == 0:
                self._serve(ready, parent, foreign)
            self._relays[pid] = int(ready.stem)
            self._count += 1

    def close(self) -> None:
        for pid in list(self._relays):
            self._end(pid)

    def _end(self, pid: int) -> None:
        del self._relays[pid]
        with contextlib.suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
        with contextlib.suppress(OSError):
            if os.waitpid(pid, os.WNOHANG)[0] == 0:
                os.kill(pid, signal.SIGKILL)
                os.waitpid(pid, 0)

    def _serve(self, ready: Path, parent: int, foreign: int) -> NoReturn:
        code = 1
        try:
            # In a session of its own, it hears no Ctrl-C, and can be ended with whatever it starts.
            os.setsid()
            if foreign >= 0:
                os.close(foreign)
            sys.stdout = sys.stderr = open(self._folder / LOG, "a", buffering=1, encoding="utf-8")
            for descriptor in (1, 2):
                os.dup2(sys.stdout.fileno(), descriptor)
            threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
            if limits := optional("threadpoolctl"):
                limits.threadpool_limits(1)
            with open(ready.with_suffix(".in"), "rb") as requests, open(ready.with_suffix(".out"), "wb") as replies:
                self._simulator.answer(requests, replies, self._folder, self._count == 0)
            code = 0
        except BrokenPipeError:
            code = 0
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(code)
