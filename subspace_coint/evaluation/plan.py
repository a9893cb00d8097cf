"""All that decides a study's results, checked once."""

import hashlib
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from subspace_coint import __version__
from subspace_coint.api.rank_methods import RANK_METHODS
from subspace_coint.data.options import choice, require_room, whole, whole_or_choice
from subspace_coint.data.terms import CASES, Terms
from subspace_coint.errors import ModelError, OptionError
from subspace_coint.evaluation.arguments import position
from subspace_coint.evaluation.contenders import Contender
from subspace_coint.evaluation.design import BURN_IN, Design
from subspace_coint.evaluation.tabulate import fields
from subspace_coint.linalg.stacks import spectral_radius

OVERRIDES = ("rank", "deterministic", "seasons", "replications", "designs")

# Past this growth, rounding errors in the levels are no longer small beside the noise.
_MOST_GROWTH = 1e8


@dataclass(frozen=True, eq=False)
class Plan:
    """Cells are numbered by design and then by size."""

    designs: Mapping[str, Design]
    contenders: tuple[Contender, ...]
    sizes: tuple[int, ...]
    replications: int
    horizons: tuple[int, ...]
    origins: int
    seed: int
    rank: int | str | None
    deterministic: str | None

    @property
    def cells(self) -> range:
        return range(len(self.designs) * len(self.sizes))

    def cell(self, number: int) -> tuple[str, int]:
        """Its design's name and its size."""
        row, column = divmod(number, len(self.sizes))
        return self._names[row], self.sizes[column]

    def kind(self, number: int) -> Hashable:
        """Cells of one kind look alike to an estimator."""
        name, size = self.cell(number)
        design = self.designs[name]
        return size, design._beta.shape, design._usual_terms

    def seeds(self, number: int, first: int, stop: int) -> list[np.random.SeedSequence]:
        """A draw has a seed of its own, which depends on no other design, size or method."""
        name, size = self.cell(number)
        digest = hashlib.sha256(name.encode(errors="replace")).digest()
        cell = int.from_bytes(digest[:8]), size
        return [np.random.SeedSequence(self.seed, spawn_key=(*cell, r)) for r in range(first, stop)]

    def quota(self, contender: Contender, design: str | None = None) -> int:
        """How many of a cell's draws a method is run on."""
        if design is not None and design not in contender.overrides.get("designs", self.designs):
            return 0
        return int(
            min(contender.overrides.get("replications", self.replications), self.replications)
        )

    def rank_for(self, contender: Contender, design: Design) -> int | str | None:
        """A number, the name of a test, or None for the method's own choice."""
        rank = contender.overrides.get("rank", self.rank)
        return design.rank if rank == "true" else rank

    def terms_for(self, contender: Contender, design: Design) -> Terms:
        usual = design._usual_terms
        case = contender.overrides.get("deterministic", self.deterministic) or usual.deterministic
        seasons = contender.overrides.get("seasons", usual.seasons) or 0
        return replace(usual, deterministic=case, seasons=seasons)

    def record(self, baseline: str) -> dict[str, Any]:
        """What a folder keeps. Only a run with the same "study" may resume there."""
        settings = ("sizes", "replications", "horizons", "origins", "seed", "deterministic")
        study = {
            "program version": __version__,
            **{name: getattr(self, name) for name in settings},
            "rank": _plain_rank(self.rank),
            "fields": fields(self.horizons),
            "methods": [each.description() | self._share(each) for each in self.contenders],
            "designs": [[name, design._fingerprint()] for name, design in self.designs.items()],
        }
        true_mspe = [design._true_mspe(self.horizons).tolist() for design in self.designs.values()]
        return {"study": study, "baseline": baseline, "true_mspe": true_mspe}

    def _share(self, contender: Contender) -> dict[str, Any]:
        return {
            "rank": _plain_rank(contender.overrides.get("rank", self.rank)),
            "replications": self.quota(contender),
            "fewer": any(self.quota(contender, name) < self.replications for name in self.designs),
        }

    def check(self) -> None:
        fewest = min(len(design._beta) for design in self.designs.values())
        common = {"rank": self.rank, "deterministic": self.deterministic}
        for settings in (common, *(contender.overrides for contender in self.contenders)):
            self._check_settings(settings, fewest)
        scores = (
            sum(map(self.quota, self.contenders)) * len(self.cells) * len(fields(self.horizons))
        )
        require_room(scores // 2, "The scores of this study", "Ask for fewer replications.")
        rows = BURN_IN + self.sizes[-1] + self.origins + self.horizons[-1]
        for name, design in self.designs.items():
            system = design.model._system
            cells = (rows + self.origins * self.horizons[-1]) * (system.order + system.series)
            require_room(8 * cells, f"One draw of {name}", "Use a smaller size or horizon.")
            if (radius := spectral_radius(system.A)[0]) > _MOST_GROWTH ** (1 / rows):
                raise ModelError(
                    f"The design {name} is explosive: its root of modulus {radius:.4g} swamps the "
                    f"noise within {rows} rows, the burn-in included. Move that root nearer to 1."
                )

    def _check_settings(self, settings: Mapping[str, Any], series: int) -> None:
        if (rank := settings.get("rank")) is not None:
            whole_or_choice("rank", rank, 0, ("true", *RANK_METHODS))
            if not isinstance(rank, str):
                whole(f"rank, for {series} series,", rank, 0, series)
        if settings.get("deterministic") is not None:
            choice("deterministic", settings["deterministic"], CASES)
        if settings.get("seasons"):
            whole("seasons", settings["seasons"], 2, self.sizes[0])
        whole("replications", settings.get("replications", 1), 1)
        designs = settings.get("designs", self._names[:1])
        if not isinstance(designs, list | tuple) or not designs:
            raise OptionError(f"A method's designs must be a list of names, not {designs!r}.")
        for name in designs:
            position("design", name, self._names)

    @cached_property
    def _names(self) -> list[str]:
        return list(self.designs)


def _plain_rank(rank: int | str | None) -> int | str | None:
    """NumPy's integers are not JSON."""
    return rank if rank is None or isinstance(rank, str) else int(rank)
