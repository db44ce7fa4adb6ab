"""Priors as a job states them, from numbers, dictionaries and SciPy's frozen distributions."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Callable

from ._errors import InvalidJob
from ._values import plain


def _truncated(loc: float, scale: float, a: float, b: float) -> dict[str, Any]:
    bounds = {name: loc + scale * z for name, z in (("low", a), ("high", b)) if math.isfinite(z)}
    return {"dist": "truncated-normal", "mean": loc, "sd": scale, **bounds}


def _log_uniform(loc: float, scale: float, a: float, b: float) -> dict[str, Any] | None:
    return None if loc else {"dist": "log-uniform", "low": a * scale, "high": b * scale}


# From SciPy's location, scale and shapes. None where ours cannot be shifted or stretched as asked.
_SCIPY: dict[str, Callable[..., dict[str, Any] | None]] = {
    "norm": lambda loc, scale: {"dist": "normal", "mean": loc, "sd": scale},
    "uniform": lambda loc, scale: {"dist": "uniform", "low": loc, "high": loc + scale},
    "loguniform": _log_uniform,
    "reciprocal": _log_uniform,
    "truncnorm": _truncated,
    "halfnorm": lambda loc, scale: _truncated(loc, scale, 0, math.inf) if loc else {"dist": "half-normal", "sd": scale},
    "halfcauchy": lambda loc, scale: None if loc else {"dist": "half-cauchy", "scale": scale},
    "lognorm": lambda loc, scale, s: None if loc else {"dist": "log-normal", "meanLog": math.log(scale), "sdLog": s},
    "expon": lambda loc, scale: {"dist": "exponential", "rate": 1 / scale, **({"shift": loc} if loc else {})},
    "gamma": lambda loc, scale, a: None if loc else {"dist": "gamma", "shape": a, "rate": 1 / scale},
    "chi2": lambda loc, scale, df: None if loc else {"dist": "gamma", "shape": df / 2, "rate": 0.5 / scale},
    "invgamma": lambda loc, scale, a: None if loc else {"dist": "inverse-gamma", "shape": a, "scale": scale},
    "beta": lambda loc, scale, a, b: None if loc or scale != 1 else {"dist": "beta", "alpha": a, "beta": b},
    "t": lambda loc, scale, df: {"dist": "student-t", "df": df, "location": loc, "scale": scale},
    "cauchy": lambda loc, scale: {"dist": "student-t", "df": 1, "location": loc, "scale": scale},
    "laplace": lambda loc, scale: {"dist": "laplace", "location": loc, "scale": scale},
    "randint": lambda loc, scale, low, high: {"dist": "discrete-uniform", "low": low + loc, "high": high + loc - 1},
    "poisson": lambda loc, scale, mu: None if loc else {"dist": "poisson", "rate": mu},
    "bernoulli": lambda loc, scale, p: {"dist": "categorical", "values": [loc, loc + 1], "probs": [1 - p, p]},
}


def _from_scipy(frozen: Any, field: str) -> dict[str, Any]:
    name = frozen.dist.name
    if name not in _SCIPY:
        raise InvalidJob(f"{field}: SciPy's {name} is not among the priors. Use one of {', '.join(sorted(_SCIPY))}.")
    shapes = (frozen.dist.shapes or "").replace(",", " ").split()
    given = {"loc": 0, "scale": 1, **dict(zip([*shapes, "loc", "scale"], frozen.args)), **frozen.kwds}
    if any(getattr(value, "ndim", 0) or isinstance(value, (list, tuple)) for value in given.values()):
        raise InvalidJob(f"{field}: Its arguments are arrays. Give single numbers, and the vector's length in sizes.")
    if not given["scale"] > 0:
        raise InvalidJob(f"{field}: Its scale is {given['scale']}. Give a positive one.")
    prior = _SCIPY[name](**given)
    if prior is None:
        raise InvalidJob(f"{field}: This {name} is shifted or stretched. Use a plain one, and do that in simulate.")
    return prior


def _prior(given: Any, field: str) -> Any:
    kind = type(given).__name__
    if kind == "multivariate_normal_frozen":
        return {"dist": "multivariate-normal", "mean": given.mean, "covariance": given.cov}
    if kind == "dirichlet_frozen":
        return {"dist": "dirichlet", "alpha": given.alpha}
    if hasattr(given, "dist") and hasattr(given, "kwds"):
        return _from_scipy(given, field)
    if given is None or isinstance(given, Mapping):
        return given
    if hasattr(given, "__float__") and not getattr(given, "ndim", 0):
        return {"dist": "constant", "value": given}
    raise InvalidJob(
        f'{field}: Give a frozen distribution such as scipy.stats.norm(0, 1), a dictionary such as {{"dist": "normal", '
        '"mean": 0, "sd": 1}, or a number to hold it constant.'
    )


def plain_priors(priors: Any) -> dict[str, Any]:
    if not isinstance(priors, Mapping):
        raise InvalidJob("prior: Give a dictionary from each parameter's name to its prior.")
    return {name: plain(_prior(given, f"prior.{name}"), f"prior.{name}") for name, given in priors.items()}
