"""The settings of one invocation, and the folders that it works in."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

ROOT = Path(__file__).resolve().parents[2]
CORES = 2


@dataclass(frozen=True)
class Bench:
    build: Path
    scratch: Path  # removed at the end
    scale: float  # on the number of cells
    repeat: int
    limit: float  # seconds for one run
    tune: bool
    direct: bool  # whether to run the direct peers

    def side(self, full: float, dimension: int, multiple: int = 1) -> int:
        """The cells along an axis that has `full` of them at scale 1."""
        cells: float = full * self.scale ** (1 / dimension)
        return multiple * max(1, round(cells / multiple))

    def cached(self, name: str, write: Callable[[BinaryIO], object]) -> Path:
        """An input file, written unless an earlier run left it. `name` must say all about it."""
        path = self.build / "inputs" / name
        if not path.exists():
            draft = self.scratch / name
            with draft.open("wb") as file:
                write(file)
            path.parent.mkdir(exist_ok=True)
            draft.replace(path)
        return path
