"""A study in plain data: all that its tables need, without its models or its functions.

A study that has just run and one that is opened from a folder are built from the same record.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from subspace_coint.data.options import require_room
from subspace_coint.evaluation.batches import Ledger
from subspace_coint.evaluation.tabulate import fields
from subspace_coint.linalg.stacks import Array


class Entrant(NamedTuple):
    """A method, with the most draws that it has in a cell, and whether any cell has fewer."""

    name: str
    replications: int
    fewer: bool
    rank: int | str | None


@dataclass(frozen=True, eq=False)
class Outline:
    """Cells are numbered by design and then by size. `true_mspe` is (designs, horizons)."""

    designs: list[str]
    methods: list[Entrant]
    sizes: list[int]
    horizons: tuple[int, ...]
    replications: int
    origins: int
    seed: int
    rank: int | str | None
    baseline: str
    true_mspe: Array

    @classmethod
    def of(cls, record: Mapping[str, Any]) -> "Outline":
        study = record["study"]
        designs = [str(name) for name, _ in study["designs"]]
        methods = [Entrant(*(each[key] for key in Entrant._fields)) for each in study["methods"]]
        horizons = tuple(study["horizons"])
        if record["baseline"] not in [method.name for method in methods]:
            raise ValueError("The baseline is none of the methods.")
        return cls(
            designs,
            methods,
            list(study["sizes"]),
            horizons,
            study["replications"],
            study["origins"],
            study["seed"],
            study["rank"],
            record["baseline"],
            np.array(record["true_mspe"], float).reshape(len(designs), len(horizons)),
        )

    @property
    def cells(self) -> list[tuple[str, int]]:
        return [(design, size) for design in self.designs for size in self.sizes]

    def empty_ledger(self) -> Ledger:
        cells, width = len(self.cells), len(fields(self.horizons))
        quotas = [method.replications for method in self.methods]
        require_room(cells * sum(quotas) * width // 2, "The scores of this study", "Use fewer.")
        return Ledger(cells, quotas, width)
