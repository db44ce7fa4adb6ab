"""The user's function as it runs in a forked process."""

from __future__ import annotations

import hashlib
import inspect
import json
import os
import pickle
import traceback
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, Callable

from . import adapter
from ._errors import InvalidJob, SimulatorError
from ._values import optional

ERROR, PROBE, CHANGED = "error.pickle", "probe.json", "changed"


def _taking(function: Callable[..., Any], names: tuple[str, ...]) -> Callable[..., Any]:
    """Passes the arguments that `function` needs, and optional ones only by our names, since `n=10` is no job."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:
        return lambda *given: function(*given[:-1])
    places = [it for it in parameters if it.kind in (it.POSITIONAL_ONLY, it.POSITIONAL_OR_KEYWORD)]
    count = max(1, sum(it.default is it.empty for it in places))
    if any(it.kind is it.VAR_POSITIONAL for it in parameters):
        count = max(count, len(names) - 1)
    if count > len(names):
        raise InvalidJob(f"The function takes {count} arguments. Let it take ({', '.join(names)}), or fewer.")
    if count == 2 and [it.name for it in places[1:2]] == ["job"]:
        return lambda *given: function(given[0], given[-1])
    later = [(it.name, names.index(it.name)) for it in parameters if it.name in names[count:]]
    return lambda *given: function(*given[:count], **{name: given[at] for name, at in later})


def _publish(path: Path, content: bytes) -> None:
    draft = path.with_suffix(f".{os.getpid()}")
    draft.write_bytes(content)
    draft.replace(path)


@dataclass
class Simulator:
    simulate: Callable[..., Any]
    summarize: Callable[..., Any] | None = None
    errors: str = "raise"

    def responder(self) -> Callable[[bytes], bytes]:
        """Lists reach the functions as NumPy's arrays, where it is installed."""
        numpy = optional("numpy")
        array = numpy.array if numpy else list
        simulate = _taking(self.simulate, ("theta", "rng", "job"))
        summarize = _taking(self.summarize or list, ("data", "job"))

        def fixed(values: list[Any]) -> Any:
            """A simulation that changed the job in place would change all later ones."""
            values = array(values)
            if numpy:
                values.flags.writeable = False  # type: ignore[attr-defined]
            return values

        def setup(job: Any) -> None:
            job.observed = job.observed and fixed(job.observed)
            job.covariates = {
                name: fixed([int(code) for code in values] if name in job.levels else [float(x) for x in values])
                for name, values in job.covariates.items()
            }

        def run(theta: dict[str, Any], rng: Any, job: Any) -> Any:
            output = simulate({name: array(x) if type(x) is list else x for name, x in theta.items()}, rng, job)
            if output is None:
                raise TypeError("simulate returned None. Return the simulated data, or NaN for a failed simulation.")
            return output

        return adapter.responder(
            run,
            numpy and numpy.random.default_rng,
            setup=setup,
            summarize=lambda data, job: summarize(numpy.array(data, float) if numpy else data, job),
        )

    def answer(self, requests: BinaryIO, replies: BinaryIO, folder: Path, is_first: bool) -> None:
        """The first process records one simulation of a fit, or repeats that of an earlier run to see it unchanged."""
        is_recording = is_first and not (folder / PROBE).exists()
        if is_first and not is_recording and not self._repeats(json.loads((folder / PROBE).read_bytes())):
            (folder / CHANGED).touch()
        respond, setup = self.responder(), b""
        for line in requests:
            if not line.endswith(b"\n"):
                return
            try:
                reply = respond(line)
                if line.startswith(b'{"call":"setup"'):
                    setup = line
                elif is_recording and line.startswith(b'{"theta"'):
                    is_recording = False
                    probe = [setup.decode(), line.decode(), hashlib.sha256(reply).hexdigest()]
                    _publish(folder / PROBE, json.dumps(probe).encode())
            except Exception as error:
                if self.errors == "raise":
                    return _publish(folder / ERROR, _packed(error, line))
                reply = adapter.failure(error)
            replies.write(reply)
            replies.flush()

    def _repeats(self, probe: list[str]) -> bool:
        respond = self.responder()
        try:
            respond(probe[0].encode())
            return hashlib.sha256(respond(probe[1].encode())).hexdigest() == probe[2]
        except Exception:
            return False


def _packed(error: Exception, line: bytes) -> bytes:
    frames = error.__traceback__
    while frames and os.path.dirname(frames.tb_frame.f_code.co_filename) == os.path.dirname(__file__):
        frames = frames.tb_next
    request = json.loads(line)
    place = f"At theta = {request['theta']}" if "theta" in request and "count" not in request else "In your function"
    text = "".join(traceback.format_exception(type(error), error, frames))
    text = f'{place}:\n{text}To count such simulations as failed and go on, give errors="skip".'
    try:
        return pickle.dumps((text, pickle.dumps(error)))
    except Exception:
        return pickle.dumps((text, b""))


def raise_error(path: Path) -> None:
    """Raises the simulator's own exception where it can cross between processes, with its traceback as the cause."""
    text, packed = pickle.loads(path.read_bytes())
    try:
        error = pickle.loads(packed)
    except Exception:
        raise SimulatorError(text) from None
    raise error from SimulatorError(text)
