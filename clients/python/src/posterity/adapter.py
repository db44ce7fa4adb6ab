"""Speaks Posterity's line protocol for a model written as Python functions. It needs only the standard library."""

from __future__ import annotations

import base64
import functools
import json
import math
import os
import random
import sys
import traceback
from types import SimpleNamespace
from typing import Any, BinaryIO, Callable, Optional

Function = Optional[Callable[..., Any]]

# Below this many values, writing an array as text costs no more than packing it.
_PACKED_FROM = 8


@functools.lru_cache(maxsize=None)
def _replies() -> BinaryIO:
    """Replies keep the real standard output, and whatever the model or its libraries print goes to the log."""
    replies = os.fdopen(os.dup(1), "wb", buffering=1 << 16)
    os.dup2(2, 1)
    return replies


# Only a model's program has this variable. What it prints before it calls serve must not be taken for a reply.
if os.environ.pop("POSTERITY_PROGRAM", None):
    _replies()


def _plain(value: Any) -> Any:
    """Turns the values of NumPy and pandas into those of JSON, with their labels."""
    if type(value).__name__ == "ndarray" and value.dtype.kind in "fiub" and value.size >= _PACKED_FROM:
        return {"@doubles": base64.b64encode(value.astype("<f8").tobytes()).decode(), "@shape": value.shape}
    if hasattr(value, "columns"):
        if hasattr(value, "index") and _is_text(value.index):
            columns = [str(name) for name in value.columns]
            return {"@values": value.to_numpy(), "@names": list(value.index), "@columns": columns}
        return {str(name): value[name] for name in value.columns}
    if getattr(getattr(value, "dtype", None), "names", None):
        return {name: value[name] for name in value.dtype.names}
    if hasattr(value, "iloc"):
        return {"@values": value.to_numpy(), "@names": list(value.index)} if _is_text(value.index) else value.to_numpy()
    if type(value).__name__ == "NAType":
        return None
    if hasattr(value, "__dataclass_fields__"):
        return {name: getattr(value, name) for name in value.__dataclass_fields__}
    if hasattr(value, "keys") and not hasattr(value, "tolist"):
        return dict(value)
    return value.tolist() if hasattr(value, "tolist") else list(value)


def _is_text(index: Any) -> bool:
    return len(index) > 0 and isinstance(index[0], str)


def _with_fields(value: Any) -> Any:
    """JSON would take a named tuple for a plain list."""
    if hasattr(value, "_fields"):
        return {"@values": list(value), "@names": value._fields}
    if isinstance(value, (list, tuple)) and value and hasattr(value[0], "_fields"):
        return {"@values": value, "@columns": value[0]._fields}
    return value


def _with_nan(data: list[Any]) -> list[Any]:
    """A missing value comes as null."""
    return [_with_nan(x) if type(x) is list else math.nan if x is None else x for x in data]


def responder(simulate: Any, rng: Function, **others: Any) -> Callable[[bytes], bytes]:
    """A function from a request's line to its reply's. It lets the model's exceptions through."""
    job = SimpleNamespace()
    encode = json.JSONEncoder(default=_plain, check_circular=False).encode

    def run(request: dict[str, Any]) -> Any:
        seed = request["seed"]
        job.config = request["config"]
        random.seed(seed)
        theta = request["theta"]
        numpy = sys.modules.get("numpy")
        if numpy:
            numpy.random.seed(seed)
        if "count" in request:
            job.count = request["count"]
            if numpy:
                theta = {name: numpy.array(values) for name, values in theta.items()}
        return simulate(theta, rng(seed) if rng else random, job)

    def set_up(request: dict[str, Any]) -> None:
        vars(job).update(request)
        if "setup" in others:
            others["setup"](job)

    def passing(name: str, *fields: str) -> Callable[[dict[str, Any]], Any]:
        return lambda request: others[name](*(request[field] for field in fields), job)

    calls = {
        None: run,
        "setup": set_up,
        "summarize": passing("summarize", "data"),
        "logLikelihood": passing("log_likelihood", "theta", "rows", "module"),
        "gradient": passing("gradient", "theta", "rows", "module"),
        "estimatingFunction": passing("estimating_function", "theta", "data"),
    }

    def respond(line: bytes) -> bytes:
        request = json.loads(line.decode())
        for field in ("data", "observed"):
            if request.get(field) and b"null" in line:
                request[field] = _with_nan(request[field])
        return f'{encode({"data": _with_fields(calls[request.pop("call", None)](request))})}\n'.encode()

    return respond


def failure(error: BaseException) -> bytes:
    """The reply that marks a simulation as failed."""
    return (json.dumps({"error": f"{type(error).__name__}: {error}"}) + "\n").encode()


def serve(
    simulate: Function = None,
    *,
    rng: Function = None,
    summarize: Function = None,
    log_likelihood: Function = None,
    gradient: Function = None,
    estimating_function: Function = None,
) -> None:
    """Answers requests until the input ends. An exception marks one simulation as failed.

    simulate(theta, random, job) gets the random module, or rng(seed) if rng is given, such as numpy.random.default_rng.
    The global generators of random and of NumPy are seeded either way.
    """
    replies = _replies()
    respond = responder(
        simulate,
        rng,
        summarize=summarize,
        log_likelihood=log_likelihood,
        gradient=gradient,
        estimating_function=estimating_function,
    )
    logged = set()
    for line in sys.stdin.buffer:
        try:
            reply = respond(line)
        except Exception as error:
            if type(error) not in logged:
                logged.add(type(error))
                traceback.print_exc()
            reply = failure(error)
        replies.write(reply)
        replies.flush()
