"""A progress bar on one line of standard error, which terminals and notebooks both redraw."""

from __future__ import annotations

import sys
from typing import Any

_WIDTH = 20


class Bar:
    def __init__(self, is_shown: bool | None) -> None:
        self._is_shown = (sys.stderr.isatty() or "ipykernel" in sys.modules) if is_shown is None else is_shown
        self._length = 0

    def show(self, progress: dict[str, Any]) -> None:
        filled = round(_WIDTH * progress["fraction"])
        text = f"[{'#' * filled:<{_WIDTH}}] {progress['fraction']:.0%}, {progress['simulations']:,.0f} simulations"
        if progress.get("secondsLeft") is not None:
            text += f", {progress['secondsLeft']:,.0f} s left"
        if self._is_shown:
            print(f"\r{text:<{self._length}}", end="", file=sys.stderr, flush=True)
            self._length = len(text)

    def clear(self) -> None:
        if self._length:
            print(f"\r{'':<{self._length}}\r", end="", file=sys.stderr, flush=True)
        self._length = 0
