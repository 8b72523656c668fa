"""Random Darcy cases that mix every feature. A seed always gives the same case."""

import random
from dataclasses import dataclass, field
from typing import Any

from lattices import SHAPES, box_mesh
from samples import Case

Box = list[list[float]]
SPACES = ("P0", "P1", "P2", "DP1", "DP2")


@dataclass
class Draw:
    """Draws the parts of one case, in the unit square or cube."""

    chance: random.Random
    dimension: int
    decades: int  # of contrast in permeability
    files: dict[str, str] = field(default_factory=dict)

    def sometimes(self, probability: float) -> bool:
        return self.chance.random() < probability

    def noise(self) -> str:
        """A formula between -1 and 1, which varies smoothly, in patches or from cell to cell."""
        steps = self.chance.choice([0, 3.1, 7.3, 1000])
        places = [f"floor({steps}*{x})" if steps else f"{x}/9" for x in "xyz"[: self.dimension]]
        return "sin(" + " + ".join(f"{self.chance.uniform(20, 90):.3f}*{x}" for x in places) + ")"

    def boxes(self) -> list[Box]:
        """Cuts the cube a few times. A box may then draw back, which leaves a throw or a gap."""
        boxes = [[[0.0] * self.dimension, [1.0] * self.dimension]]
        for _ in range(self.chance.choice([0, 0, 1, 1, 2, 3, 5])):
            lower, upper = boxes.pop(self.chance.randrange(len(boxes)))
            axis = self.chance.randrange(self.dimension)
            share = self.chance.choice([0.5, 0.5, 0.25, self.chance.uniform(0.3, 0.7)])
            end, start = list(upper), list(lower)
            end[axis] = start[axis] = round(lower[axis] + share * (upper[axis] - lower[axis]), 4)
            boxes += [[lower, end], [start, list(upper)]]
        if len(boxes) > 1 and self.sometimes(0.3):
            lower, upper = self.chance.choice(boxes)
            axis = self.chance.randrange(self.dimension)
            upper[axis] = round(upper[axis] - 0.23 * (upper[axis] - lower[axis]), 4)
        return boxes

    def mesh(self, name: str, box: Box) -> Case:
        shape = self.chance.choice([s for s, d in SHAPES.items() if d == self.dimension])
        size = self.chance.randint(2, 9 if self.dimension == 2 else 3)
        self.files[f"{name}.msh"] = box_mesh(shape, size, *box)
        return {"mesh": f"{name}.msh", "split": self.chance.choice(["none", "auto", 2, 4])}

    def grid(self, box: Box) -> Case:
        cells = [self.chance.randint(1, 18 if self.dimension == 2 else 6) for _ in box[0]]
        counts = [self.chance.randint(1, min(n, 4)) for n in cells]
        split = self.chance.choice(["none", "auto", counts, counts, counts])
        if self.sometimes(0.7):
            return {"box": box, "cells": cells, "split": split}
        nodes = [
            [a] + [a + (b - a) * (i / n) ** 1.5 for i in range(1, n)] + [b]
            for a, b, n in zip(*box, cells)
        ]
        return {"nodes": nodes, "split": split}

    def permeability(self, scheme: str, on_grid: bool) -> Any:
        k = f"10^({self.decades / 2}*{self.chance.choice([self.noise(), 1, -1, self.noise()])})"
        axes = range(self.dimension)
        if self.sometimes(0.6):
            return k
        if scheme != "tpfa" and self.sometimes(0.5):
            return [[f"{1 + i if i == j else 0.4}*{k}" for j in axes] for i in axes]
        diagonal = [f"{self.chance.choice([1, 1, 0.01, 30])}*{k}" for _ in axes]
        if on_grid and self.sometimes(0.3):
            closed = f"*({self.noise()} < {self.chance.choice([-2, 0.5])})"
            diagonal[self.chance.choice(axes)] += closed
        return diagonal

    def mortar(self) -> Case:
        mortar: Case = {"space": self.chance.choice(SPACES)}
        if self.sometimes(0.5):
            mortar["cells"] = self.chance.randint(1, 2)
        return {**mortar, "projection": self.chance.choice(["flat", "sharp"])}

    def block(self, name: str, box: Box) -> Case:
        on_grid = self.sometimes(0.8)
        scheme = self.chance.choice(["tpfa"] * 5 * on_grid + ["rt0", "rt0", "bdm1", "rt1"])
        block = {"name": name, **(self.grid(box) if on_grid else self.mesh(name, box))}
        block.update(scheme=scheme, permeability=self.permeability(scheme, on_grid))
        if self.sometimes(0.25):
            block["active"] = f"{self.noise()} < {self.chance.choice([0.3, 0.8, 0.95])}"
        if self.sometimes(0.1):
            block["inner_mortar"] = self.mortar()
        if self.sometimes(0.2):
            block["source"] = self.noise()
        return block

    def condition(self) -> Case:
        value = self.chance.choice([0, 1, "x - y", round(self.chance.uniform(-2, 2), 2)])
        leakage = {"pressure": value, "coefficient": 10.0 ** self.chance.randint(-4, 4)}
        return self.chance.choice(
            [{"pressure": value}] * 3 + [{"flux": value}, {"leakage": leakage}]
        )

    def well(self, box: Box) -> Case:
        at = [round(self.chance.uniform(a, b), 3) for a, b in zip(*box)]
        control = self.chance.choice(["rate", "pressure"])
        well = {"at": at[:2], "radius": 1e-6, control: round(self.chance.uniform(-2, 2), 2)}
        if self.dimension == 3 and self.sometimes(0.4):
            well["z"] = [at[2] - 0.1, at[2] + 0.3]
        return well


def random_case(seed: int) -> tuple[Case, dict[str, str]]:
    """A case, and the text of each mesh file that it names. It may be one that must be refused."""
    chance = random.Random(seed)
    draw = Draw(chance, chance.choice([2, 2, 3]), chance.choice([0, 2, 4, 6, 8, 10]))
    boxes = draw.boxes()
    sides = [x + end for x in "xyz"[: draw.dimension] for end in ("min", "max")]
    case: Case = {
        "blocks": [draw.block(f"b{i}", box) for i, box in enumerate(boxes)],
        "boundary": {side: draw.condition() for side in chance.sample(sides, chance.randint(1, 3))},
    }
    if draw.sometimes(0.3):
        case["mortar"] = draw.mortar()
    if draw.sometimes(0.4):
        case["wells"] = {
            f"w{i}": draw.well(chance.choice(boxes)) for i in range(chance.randint(1, 3))
        }
    if draw.sometimes(0.2):
        case.update(density=3, gravity=[0] * (draw.dimension - 1) + [-1])
    return case, draw.files
