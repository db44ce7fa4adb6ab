"""The manifest that a function's priors and data imply."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ._errors import InvalidJob

NAME = "function"
# Large enough to hide the cost of a call, and small enough that a round of a thousand spreads over the cores.
BATCH = 128
# The longest that a manifest allows. The user is at hand to interrupt a function that hangs.
NO_TIMEOUT = 86_400
_VECTORS = {"multivariate-normal": "mean", "dirichlet": "alpha", "constant": "value"}


def _listed(names: str | Sequence[str] | None) -> list[str] | None:
    return None if names is None else [names] if isinstance(names, str) else list(names)


def _parameter(name: str, prior: dict[str, Any] | None, size: Any) -> dict[str, Any]:
    values = prior and prior.get(_VECTORS.get(prior.get("dist", ""), ""))
    if size is None and isinstance(values, list):
        size = len(values)
    if isinstance(size, str) and size not in ("rows", "columns"):
        size = {"levels": size}
    return {"name": name} if size is None else {"name": name, "size": size}


def _covariates(job: dict[str, Any], outputs: list[str] | None) -> list[str]:
    """All complete columns beside the outputs; or, if those are not known, the columns that could not be simulated."""
    data = job.get("data")
    if not isinstance(data, dict) or "columns" in job:
        return []
    return [
        name
        for name, cells in data.items()
        if re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII)
        and (None not in cells or job.get("missing") == "drop")
        and (name not in outputs if outputs else any(isinstance(cell, str) for cell in cells))
    ]


def manifest_of(
    job: dict[str, Any],
    priors: dict[str, Any],
    covariates: str | Sequence[str] | None,
    outputs: str | Sequence[str] | None,
    sizes: Mapping[str, Any],
    vectorised: bool | int,
) -> dict[str, Any]:
    for name in sizes:
        if name not in priors:
            raise InvalidJob(f"sizes.{name}: There is no such parameter. Give it a prior.")
    parameters = [_parameter(name, prior, sizes.get(name)) for name, prior in priors.items()]
    groups = [size["levels"] for it in parameters if isinstance(size := it.get("size"), dict) and "levels" in size]
    simulated, read = _listed(outputs), _listed(covariates)
    if simulated is None and isinstance(job.get("noise"), dict):
        simulated = list(job["noise"])
    read = list(dict.fromkeys((_covariates(job, simulated) if read is None else read) + groups))
    manifest: dict[str, Any] = {"parameters": parameters, "covariates": read, "timeoutSeconds": NO_TIMEOUT}
    if simulated:
        manifest["output"] = {"columns": simulated}
    if vectorised:
        manifest["batchSize"] = BATCH if vectorised is True else vectorised
    return manifest
