"""What the package raises, and warns of."""

from __future__ import annotations

import os
import sys
import warnings
from typing import Any


class PosterityError(Exception):
    """A job failed, or could not be run."""


class InvalidJob(PosterityError, ValueError):
    """A job was refused. The message names the field and the cure."""


class SimulatorError(PosterityError):
    """Holds a simulator's traceback, as the cause of its own exception. Raised itself if the simulator crashed."""


class ServiceError(PosterityError):
    """A service refused a request, or was out of reach. `problem` is its problem document, if it sent one."""

    def __init__(self, message: str, status: int | None = None, problem: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.problem = problem


class PosterityWarning(UserWarning):
    """A result's caution or grave warning. Its notes are only printed with it."""

    def __init__(self, message: str, code: str = "", severity: str = "caution") -> None:
        super().__init__(message)
        self.code = code
        self.severity = severity


def warn(code: str, severity: str, message: str) -> None:
    """Points at the user's own line, however deep in the package it is called."""
    frame, level = sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(PosterityWarning(f"{message} [{code}]", code, severity), stacklevel=level)
