"""Fits a simulator, written as a Python function, to data. The inference is done by the `posterity` command."""

from ._client import Client
from ._errors import InvalidJob, PosterityError, PosterityWarning, ServiceError, SimulatorError
from ._fit import Fit, fit, load, predict_prior
from ._result import Result
from .adapter import serve

__all__ = [
    "Client",
    "Fit",
    "InvalidJob",
    "PosterityError",
    "PosterityWarning",
    "Result",
    "ServiceError",
    "SimulatorError",
    "fit",
    "load",
    "predict_prior",
    "serve",
]
