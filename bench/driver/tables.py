"""Markdown tables, and the forms of the numbers in them."""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from driver.errors import Failed, Skipped


class Table:
    """Rows, and under them notes, such as why a row is missing."""

    def __init__(self, title: str, *columns: str) -> None:
        self.title = title
        self.columns = columns
        self.rows: list[tuple[object, ...]] = []
        self.notes: list[str] = []
        self.failed = False

    def add(self, *cells: object) -> None:
        self.rows.append(cells)

    def fail(self, note: str) -> None:
        self.failed = True
        self.notes.append(f"**Failed:** {note}")

    @contextmanager
    def attempt(self, what: str) -> Iterator[None]:
        """Shows progress, and turns a missing measurement within it into a note."""
        print(f"{self.title}: {what}", file=sys.stderr)
        try:
            yield
        except Skipped as reason:
            self.notes.append(f"Skipped: {what}: {reason}")
        except Failed as reason:
            self.fail(f"{what}: {reason}")

    def __str__(self) -> str:
        lines = [_line(self.columns), "|---" * len(self.columns) + "|", *map(_line, self.rows)]
        parts = [f"### {self.title}", "\n".join(lines) if self.rows else "",
                 "\n".join(f"- {note}" for note in self.notes)]
        return "\n\n".join(filter(None, parts))


def _line(cells: tuple[object, ...]) -> str:
    return "| " + " | ".join(map(_cell, cells)) + " |"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return figure(value)
    return f"{value:,}" if isinstance(value, int) else str(value)


def figure(value: float) -> str:
    """Three significant digits, and no exponent."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    return f"{value:,.{max(0, 2 - math.floor(math.log10(abs(value))))}f}"


def small(value: float) -> str:
    """An error or a tolerance."""
    return f"{value:.1e}".replace(".0e", "e").replace("e-0", "e-")


def _judged(value: float, sign: str, target: float, met: bool) -> str:
    return f"{_cell(value)} ({sign} {target:,g}: {'met' if met else '**missed**'})"


def at_most(value: float, target: float) -> str:
    return _judged(value, "≤", target, value <= target)


def at_least(value: float, target: float) -> str:
    return _judged(value, "≥", target, value >= target)
