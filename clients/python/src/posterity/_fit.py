"""Fitting a function on this machine, and what can be done with the fit."""

from __future__ import annotations

import json
import os
import sys
import tempfile
import zipfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any, Literal, Union

from . import _command
from ._errors import InvalidJob, PosterityError, warn
from ._forks import RELAY
from ._model import NAME, manifest_of
from ._priors import plain_priors
from ._result import FILES, Result
from ._simulator import CHANGED, PROBE, Simulator
from ._values import plain, plain_data

Files = dict[str, bytes]
AnyPath = Union[str, "os.PathLike[str]"]

# A fit is a set of files, held in memory and saved as a zip archive. That is a stored format. Its inputs are job.json,
# model.json, perhaps a file of data, and in prior/ the run that is its prior. run/ is the folder of `run --save`.
_FORMAT = b"1"
_OUTPUTS = ("result.json", *FILES)


def _json(value: Any) -> bytes:
    return json.dumps(value).encode()


def _execute(files: Files, simulator: Simulator, verb: str, subject: str, threads: int | None,
             progress: bool | None) -> Files:
    """Runs the command on `files` in a temporary folder, and gives the files that it made."""
    simulator.responder()  # Refuses a function of the wrong form before anything starts.
    with tempfile.TemporaryDirectory(prefix="posterity-") as name:
        folder = Path(name)
        manifest = {**json.loads(files["model.json"]), "command": RELAY, "env": {}, "setup": True}
        for path, content in {**files, f"models/{NAME}/model.json": _json(manifest)}.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(content)
        paths = {"--models": "models", **{flag: file for file, flag in FILES.items()}}
        paths.update({"--save": "run"} if verb == "run" else {"--request": "request.json"})
        if "data" in files and subject == "job.json":
            paths["--data"] = "data"
        words = [verb, str(folder / subject), *(f"{flag}={folder / path}" for flag, path in paths.items())]
        if threads is not None:
            words.append(f"--threads={threads}")
        for note in _command.run(words, folder, simulator, progress):
            if note.startswith(f"{folder / 'data'}: "):
                print(note.removeprefix(f"{folder}/"), file=sys.stderr)
        if (folder / CHANGED).exists():
            warn("model-differs", "grave", "simulate no longer gives what it gave in the fit, for the same parameters "
                 "and seed. If it or a variable that it reads has changed, fit again. If not, let it draw from rng.")
        made = [*(folder / file for file in (*_OUTPUTS, PROBE)), *(folder.glob("run/*") if verb == "run" else ())]
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in made if path.exists()}


def _result(files: Files) -> Result:
    result = Result(json.loads(files["result.json"]), files.__getitem__)
    result._warn()
    return result


class Fit(Result):
    """The posterior of a function that was fitted on this machine."""

    def __init__(self, files: Files, simulator: Simulator | None) -> None:
        super().__init__(json.loads(files["result.json"]), files.__getitem__)
        self._files = files
        self._simulator = simulator

    def predict(self, *, threads: int | None = None, progress: bool | None = None, **request: Any) -> Result:
        """Simulates from the posterior. `request` may have `rows`, `covariates`, `set`, `derived` and so on."""
        files = {name: content for name, content in self._files.items() if name not in _OUTPUTS}
        files["request.json"] = _json(plain(request, ""))
        subject = "job.json" if request.get("from") == "prior" else "run"
        return _result(_execute(files, self._function(), "predict", subject, threads, progress))

    def continue_fit(self, *, threads: int | None = None, progress: bool | None = None, **job: Any) -> Fit:
        """A new fit that goes on from this one's simulations. `job` overrides fields, such as `budget` or `method`."""
        changed = {**json.loads(self._files["job.json"]), **plain(job, "")}
        method = changed.get("method", "auto")
        changed["method"] = {**({"name": method} if isinstance(method, str) else method), "continue": "earlier"}
        inputs = {name: it for name, it in self._files.items() if name not in _OUTPUTS and not name.startswith("run/")}
        return _fit({**inputs, "job.json": _json(changed)}, self._function(), threads, progress, self._run("earlier"))

    def save(self, path: AnyPath) -> None:
        """Writes one file, which `posterity.load` reads. It holds everything but the function."""
        draft = Path(f"{os.fspath(path)}.{os.getpid()}.draft")
        try:
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                for name, content in {**self._files, "format": _FORMAT}.items():
                    archive.writestr(name, content)
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)

    def _run(self, folder: str) -> Files:
        return {folder + name.removeprefix("run"): it for name, it in self._files.items() if name.startswith("run/")}

    def _function(self) -> Simulator:
        if self._simulator is None:
            raise PosterityError("A saved fit does not hold its function. Give it: posterity.load(path, simulate).")
        return self._simulator

    def __reduce__(self) -> tuple[Any, ...]:
        return Fit, (self._files, None)


def _fit(inputs: Files, simulator: Simulator, threads: int | None, progress: bool | None, earlier: Files) -> Fit:
    outputs = _execute({**inputs, **earlier}, simulator, "run", "job.json", threads, progress)
    made = Fit({**inputs, **outputs}, simulator)
    made._warn()
    return made


def _prepare(
    simulate: Callable[..., Any],
    prior: Mapping[str, Any],
    data: Any,
    *,
    covariates: str | Sequence[str] | None = None,
    outputs: str | Sequence[str] | None = None,
    sizes: Mapping[str, int | str] | None = None,
    vectorised: bool | int = False,
    errors: str = "raise",
    manifest: Mapping[str, Any] | None = None,
    **job: Any,
) -> tuple[Files, Simulator]:
    if not callable(simulate):
        raise InvalidJob("simulate: Give a function. For a model by name, use a Client or the posterity command.")
    if errors not in ("raise", "skip"):
        raise InvalidJob('errors: Give "raise" or "skip".')
    files: Files = {}
    vectorised = job.pop("vectorized", vectorised)
    summarize = job.pop("summaries") if callable(job.get("summaries")) else None
    if isinstance(job.get("priorFrom"), Fit):
        files.update(job["priorFrom"]._run("prior"))
        job["priorFrom"] = "prior"
    priors = plain_priors(prior)
    job = plain({name: value for name, value in job.items() if value is not None}, "")
    job.update(model=NAME, prior={name: it for name, it in priors.items() if it is not None})
    if isinstance(data, (str, os.PathLike)):
        files["data"] = Path(data).read_bytes()
    elif data is not None:
        job["data"] = plain_data(data)
    model = manifest_of(job, priors, covariates, outputs, plain(sizes or {}, "sizes"), vectorised)
    if summarize:
        model["capabilities"] = ["simulate", "summarize"]
    files.update({"job.json": _json(job), "model.json": _json({**model, **plain(manifest or {}, "manifest")})})
    return files, Simulator(simulate, summarize, errors)


def fit(
    simulate: Callable[..., Any],
    prior: Mapping[str, Any],
    data: Any = None,
    *,
    covariates: str | Sequence[str] | None = None,
    outputs: str | Sequence[str] | None = None,
    sizes: Mapping[str, int | str] | None = None,
    vectorised: bool | int = False,
    errors: Literal["raise", "skip"] = "raise",
    threads: int | None = None,
    progress: bool | None = None,
    **job: Any,
) -> Fit:
    """Fits `simulate(theta, rng)` or `simulate(theta, rng, job)` to data. An interrupt gives the result so far.

    prior: by name, a frozen distribution of SciPy, a dictionary such as {"dist": "normal", "mean": 0, "sd": 1}, or a
        number to hold it constant.
    data: an array, a data frame, named columns, or the path of a CSV or xlsx file.
    covariates, outputs: the columns that `simulate` reads from `job.covariates`, and those that it returns.
    sizes: for each vector parameter, its length, or the covariate for whose labels it has an element.
    vectorised: each parameter comes as an array, and `simulate` returns a data set for each element.
    errors: whether an exception in `simulate` is raised, or counts as a failed simulation.
    threads: simulations at once. By default, the cores available.
    job: any other field of a job, such as `budget`, `seed`, `method`, `noise` or `derived`. `summaries` may be a
        function of the data, and `priorFrom` an earlier Fit. `manifest` adds fields to the model's manifest.
    """
    job.update(covariates=covariates, outputs=outputs, sizes=sizes, vectorised=vectorised, errors=errors)
    files, simulator = _prepare(simulate, prior, data, **job)
    return _fit(files, simulator, threads, progress, {})


def predict_prior(
    simulate: Callable[..., Any],
    prior: Mapping[str, Any],
    data: Any = None,
    *,
    rows: int | None = None,
    draws: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Result:
    """Simulates from the prior, to see beside the data what it implies. It takes the arguments of `fit`."""
    files, simulator = _prepare(simulate, prior, data, **options)
    request = {"rows": rows, "draws": draws, "seed": options.get("seed")}
    files["request.json"] = _json(plain({name: it for name, it in request.items() if it is not None}, ""))
    return _result(_execute(files, simulator, "predict", "job.json", threads, progress))


def load(
    path: AnyPath,
    simulate: Callable[..., Any] | None = None,
    *,
    summaries: Callable[..., Any] | None = None,
    errors: Literal["raise", "skip"] = "raise",
) -> Fit:
    """Reads what `Fit.save` wrote. To predict or continue, give the fit's functions again."""
    refusal = PosterityError(f"{os.fspath(path)} is not a saved fit, or is damaged. Name a file from Fit.save.")
    try:
        with zipfile.ZipFile(path) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
    except zipfile.BadZipFile:
        raise refusal from None
    if "format" not in files or any(name.startswith("/") or ".." in PurePosixPath(name).parts for name in files):
        raise refusal
    if files.pop("format") != _FORMAT:
        raise PosterityError(f"{os.fspath(path)} was saved by a later release. Upgrade this package.")
    return Fit(files, Simulator(simulate, summaries, errors) if simulate else None)
