"""A finished job: its summary, draws and report."""

from __future__ import annotations

import csv
import functools
import html
import importlib
import io
import json
import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ._errors import PosterityError, warn
from ._values import optional

# Each file of a result, with the command's flag that writes it.
FILES = {"draws.csv": "--draws", "report.html": "--report", "arviz.json": "--arviz"}


def _estimate(value: float, sd: float) -> str:
    """To the second digit of the sd."""
    decimals = 1 - math.floor(math.log10(sd)) if sd > 0 else math.inf
    return f"{value:.{max(0, decimals)}f}" if decimals <= 8 else f"{value:.6g}"


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]


class Result:
    """`result` is as the service gives it. Draws may have unequal weights, so never drop `draws["weight"]`."""

    def __init__(self, result: dict[str, Any], read: Callable[[str], bytes], id: str | None = None) -> None:
        self.result = result
        self.id = id
        self._read = read

    @property
    def verdict(self) -> str:
        """"sound", "caution" or "unreliable"."""
        return str(self.result["verdict"])

    @functools.cached_property
    def draws(self) -> dict[str, Any]:
        """Columns by name: NumPy's arrays where it is installed, and otherwise lists."""
        names, *rows = csv.reader(io.StringIO(self._read("draws.csv").decode()))
        numpy = optional("numpy")
        array = numpy.array if numpy else list
        return {name: array([float(cell or "nan") for cell in cells]) for name, cells in zip(names, zip(*rows))}

    def to_pandas(self) -> Any:
        """The draws as a data frame."""
        return importlib.import_module("pandas").DataFrame(self.draws)

    def to_dict(self) -> dict[str, dict[str, Any]]:
        """ArviZ's groups: draws of equal weight by chain, the data, and simulations."""
        return dict(json.loads(self._read("arviz.json")))

    def to_arviz(self) -> Any:
        numpy = importlib.import_module("numpy")
        groups = {
            group: {name: numpy.array(values, float) for name, values in fields.items()}
            for group, fields in self.to_dict().items()
        }
        arviz = importlib.import_module("arviz")
        return arviz.from_dict(**groups) if arviz.__version__.startswith("0.") else arviz.from_dict(groups)

    def summary(self) -> Any:
        """A data frame with a row for each parameter and derived value."""
        rows = {it["name"]: {"mean": it["mean"], "sd": it["sd"], **it["quantiles"], "ess": it["ess"]}
                for it in self._summaries()}
        return importlib.import_module("pandas").DataFrame.from_dict(rows, orient="index")

    def bands(self, kind: str = "predictions") -> Any:
        """A prediction's covariates, mean, sd and quantiles as a data frame, with a row for each simulated cell.

        `kind` may also be "curves" (before the declared noise), "baseline" or "differences".
        """
        if kind not in ("predictions", "curves", "baseline", "differences") or kind not in self.result:
            raise PosterityError(f"This result has no {kind}. Call predict, and take the bands of what it returns.")
        pandas = importlib.import_module("pandas")
        groups = self.to_dict()
        covariates = groups.get("predictions_constant_data") or groups.get("constant_data") or {}
        for name, coding in self.result.get("data", {}).get("covariates", {}).items():
            if name in covariates and "levels" in coding:
                covariates[name] = [coding["levels"][int(code)] for code in covariates[name]]
            elif name in covariates:
                days = pandas.to_timedelta(covariates[name], unit="D").round("ms")
                covariates[name] = pandas.Timestamp(coding["origin"]) + days
        frames = [
            pandas.DataFrame({"output": name, **covariates, "mean": it["mean"], "sd": it["sd"], **it["quantiles"]})
            for name, it in self.result[kind].items()
        ]
        return pandas.concat(frames, ignore_index=True)

    def report(self, path: str | os.PathLike[str] | None = None) -> str:
        """One self-contained HTML page, which is also written to `path` if that is given."""
        page = self._read("report.html")
        if path is not None:
            Path(path).write_bytes(page)
        return page.decode()

    def _summaries(self) -> list[dict[str, Any]]:
        return [*self.result["parameters"], *self.result.get("derived", [])]

    def _warn(self) -> None:
        for it in self.result["warnings"]:
            if it["severity"] != "note":
                warn(it["code"], it["severity"], it["message"])

    def __repr__(self) -> str:
        result = self.result
        rows = [["parameter", "mean", "sd", "2.5%", "median", "97.5%", "ess"]]
        for it in self._summaries():
            values = [it["mean"], it["sd"], *(it["quantiles"][p] for p in ("0.025", "0.5", "0.975"))]
            rows.append([it["name"], *(_estimate(value, it["sd"]) for value in values), f"{it['ess']:,.0f}"])
        return "\n".join([
            f"{result['method']}: {result['stopReason']} after {result['simulations']['total']:,} simulations "
            f"(seed {result['seed']})",
            "",
            *_aligned(rows),
            "",
            *(["Predictions are in .bands()."] if "predictions" in result else []),
            f"Verdict: {self.verdict}",
            *(f"- {it['severity']}: {it['message']} [{it['code']}]" for it in result["warnings"]),
        ])

    def _repr_html_(self) -> str:
        """In a frame, so that the report's styles and the notebook's stay apart."""
        page = html.escape(self.report())
        return f'<iframe sandbox title="Report" srcdoc="{page}" style="width:100%;height:45em;border:0"></iframe>'
