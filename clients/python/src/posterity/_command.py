"""One run of the `posterity` command in a folder, from its start to the end of every process that it needed."""

from __future__ import annotations

import contextlib
import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import BinaryIO

from ._errors import InvalidJob, PosterityError
from ._forks import LOG, Forks
from ._progress import Bar
from ._simulator import Simulator

_POLL_SECONDS = 0.03
# Time for a cancelled command to end its own children.
_GRACE_SECONDS = 5
# A print in a simulator runs thousands of times, which would drown a notebook.
_MOST_PRINTED_BYTES = 10_000
_INSTALL = (
    "Install Node 20.19 or later, and run `npm ci && npm link` in a checkout of Posterity. "
    "If the command is not on PATH, set POSTERITY_COMMAND to its path, such as CHECKOUT/dist/posterity.js."
)


def find_command() -> list[str]:
    named = os.environ.get("POSTERITY_COMMAND", "").strip() or "posterity"
    words = [named] if os.path.isfile(named) else shlex.split(named)
    if words[0].endswith(".js") and os.path.isfile(words[0]):
        words.insert(0, "node")
    if not shutil.which(words[0]):
        raise PosterityError(f"The command {words[0]!r} was not found. {_INSTALL}")
    return words


class _Output:
    """What the command and the simulator write, as it comes."""

    def __init__(self, events: BinaryIO, printed: BinaryIO, bar: Bar) -> None:
        self._events, self._printed, self._bar = events, printed, bar
        self._part = b""
        self.messages: list[str] = []

    def read(self) -> None:
        *lines, self._part = (self._part + self._events.read()).split(b"\n")
        for line in lines:
            if line.startswith(b'{"progress":'):
                self._bar.show(json.loads(line)["progress"])
            else:
                self.messages.append(line.decode(errors="replace"))
        if text := self._printed.read(_MOST_PRINTED_BYTES - self._printed.tell()):
            self._bar.clear()
            sys.stdout.write(text.decode(errors="replace"))
            if self._printed.tell() == _MOST_PRINTED_BYTES:
                print("\n(The rest of what the simulator prints is left out.)")


def _follow(process: subprocess.Popen[bytes], forks: Forks, output: _Output) -> bool:
    """Whether it was interrupted. The first interrupt asks for the partial result, and a second gives up."""
    assert process.stdin
    while True:
        try:
            has_ended = process.poll() is not None
            output.read()
            forks.tend(-1 if process.stdin.closed else process.stdin.fileno())
            if has_ended:
                return process.stdin.closed
            time.sleep(_POLL_SECONDS)
        except KeyboardInterrupt:
            if process.stdin.closed:
                raise
            process.stdin.close()


def _stop(process: subprocess.Popen[bytes]) -> None:
    assert process.stdin
    process.stdin.close()
    try:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(_GRACE_SECONDS)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def run(words: list[str], folder: Path, simulator: Simulator, progress: bool | None) -> list[str]:
    """Leaves the result in result.json, and gives the command's notes."""
    if not hasattr(os, "fork"):
        raise PosterityError("Fitting a function needs Linux or macOS. On Windows, use WSL, or a Client of a service.")
    command = [*find_command(), *words, "--json", "--attached"]
    bar, forks = Bar(progress), Forks(simulator, folder)
    with open(folder / "result.json", "wb") as out, open(folder / "events.log", "wb") as err:
        (folder / LOG).touch()
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=out, stderr=err, start_new_session=True)
    with contextlib.ExitStack() as stack:
        stack.callback(bar.clear)
        stack.callback(forks.close)
        stack.callback(_stop, process)
        events, printed = (stack.enter_context(open(folder / name, "rb")) for name in ("events.log", LOG))
        output = _Output(events, printed, bar)
        was_interrupted = _follow(process, forks, output)
    if process.returncode == 0:
        return output.messages
    if was_interrupted:
        raise KeyboardInterrupt("The job had no result yet.")
    message = "\n".join(output.messages) or f"The command ended with code {process.returncode}."
    if "unknown option" in message:
        raise PosterityError(f"The posterity command is older than this package ({message}). {_INSTALL}")
    raise (InvalidJob if process.returncode == 2 else PosterityError)(message)
