"""Python's values as those of a job: arrays, data frames and dates."""

from __future__ import annotations

import datetime
import decimal
import importlib
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InvalidJob


def optional(name: str) -> Any:
    """A module that the package can do without, or None."""
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


def plain(value: Any, field: str) -> Any:
    """`value` in JSON's types, with None for what is missing. `field` is named in a refusal."""
    if value is None or isinstance(value, (bool, str)):
        return value
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        number = float(value)
        if math.isinf(number):
            raise InvalidJob(f"{field}: It holds an infinity. Give a finite number, or NaN for a missing one.")
        return None if math.isnan(number) else number
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if type(value).__name__ == "Period":
        return value.start_time.isoformat()
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if callable(value):
        raise InvalidJob(f"{field}: A function cannot be part of a job. Only posterity.fit runs one, on this machine.")
    if isinstance(value, Mapping):
        return {str(key): plain(entry, f"{field}.{key}" if field else str(key)) for key, entry in value.items()}
    if hasattr(value, "columns"):
        return plain(_columns_of(value, field), field)
    dtype = getattr(value, "dtype", None)
    if getattr(dtype, "names", None):
        return plain({name: value[name] for name in value.dtype.names}, field)
    if getattr(dtype, "kind", "") == "m" or isinstance(value, datetime.timedelta):
        raise InvalidJob(f"{field}: It holds durations. Give them as numbers, in the unit that your model uses.")
    if getattr(dtype, "kind", "") == "M" and not hasattr(value, "to_numpy"):
        # At NumPy's finest unit, tolist gives counts of nanoseconds.
        value = value.astype("datetime64[ms]")
    if hasattr(value, "tolist"):
        return plain(value.tolist(), field)
    if isinstance(value, Iterable) and not isinstance(value, (bytes, set, frozenset)):
        return [plain(entry, field) for entry in value]
    raise InvalidJob(f"{field}: It holds a {type(value).__name__}. Give numbers, text, dates, or lists of them.")


def _columns_of(frame: Any, field: str) -> dict[str, Any]:
    """A named index, such as dates, is a column like the others."""
    if any(name and name not in frame.columns for name in getattr(getattr(frame, "index", None), "names", ())):
        frame = frame.reset_index()
    names = [str(name) for name in frame.columns]
    if len(set(names)) < len(names):
        raise InvalidJob(f"{field}: Two columns share a name. Rename one.")
    return {str(name): frame[name] for name in frame.columns}


def plain_data(data: Any) -> Any:
    """A single number is one observation, and records become named columns."""
    values = plain(data, "data")
    if isinstance(values, dict):
        return {name: column if isinstance(column, list) else [column] for name, column in values.items()}
    if not isinstance(values, list):
        return [values]
    if values and all(isinstance(row, dict) for row in values):
        names = dict.fromkeys(name for row in values for name in row)
        return {name: [row.get(name) for row in values] for name in names}
    return [int(value) if isinstance(value, bool) else value for value in values]
