"""Relay's parameters, and the choice of its revision."""

from collections.abc import Mapping
from typing import Any

from clquatre_cli.base.errors import InputError
from clquatre_cli.optimizers.core.optimizer import Optimizer, Search
from clquatre_cli.optimizers.core.parameters import choice, integer, real
from clquatre_cli.optimizers.operators.success_rate import FINAL_SIZE
from clquatre_cli.optimizers.relay.revision_1.schedule import FirstSchedule
from clquatre_cli.optimizers.relay.revision_1.settings import SCHEDULE
from clquatre_cli.optimizers.relay.settings import SETTINGS, Choices
from clquatre_cli.optimizers.relay.stages import Stages

_LATEST_REVISION = 2
_DRIFT_BY_REVISION = {1: SCHEDULE.drift, 2: SETTINGS.population.drift}
_PARTS_OF_REVISION_1 = ("nothing", "descent", "polish", "sweep", "restarts")
_NEWER_PARTS = (
    "opening",
    "stencil",
    "looks",
    "centroid",
    "pull",
    "midpoint",
    "f-law",
    "cr-law",
)


class Relay(Optimizer):
    """Our own: BFGS or SQP, a drifting L-SRTDE, CMA-ES, a sweep and restarts, in turn."""

    population: int | None = integer(None, "initial size; set by D and the budget", FINAL_SIZE)
    drift: float | None = real(
        None, "pull from the worse half of the population to the better; set by the revision"
    )
    without: str = choice("nothing", "a part to leave out", (*_PARTS_OF_REVISION_1, *_NEWER_PARTS))
    revision: int | None = integer(
        None,
        f"1 repeats the runs of earlier releases; {_LATEST_REVISION} if not set",
        1,
        _LATEST_REVISION,
    )
    part_runs = (
        ("relay", {}, 1),
        ("relay", {"without": "opening"}, 600),  # the population
        ("relay", {}, 40),  # the opening descent
        ("cma-es", {}, 40),
    )

    @classmethod
    def check_together(cls, values: Mapping[str, Any]) -> None:
        if values["revision"] == 1 and values["without"] in _NEWER_PARTS:
            raise InputError(
                f"revision 1 cannot run without {values['without']}. "
                f"Give one of: {', '.join(_PARTS_OF_REVISION_1)}."
            )

    @classmethod
    def revision_and_parameters(cls, values: Mapping[str, Any]) -> tuple[int, dict[str, Any]]:
        revision = values["revision"] or _LATEST_REVISION
        drift = _DRIFT_BY_REVISION[revision] if values["drift"] is None else values["drift"]
        return revision, Choices(values["population"], drift, values["without"])._asdict()

    @classmethod
    def in_earlier_revisions(cls, values: Mapping[str, Any]) -> list[dict[str, Any]]:
        if values.get("revision") or values.get("without") in _NEWER_PARTS:
            return []
        return [{**values, "revision": 1}]

    def search(self) -> Search:
        self.revision, parameters = self.revision_and_parameters(self.parameters)
        self.drift = parameters["drift"]
        schedule = FirstSchedule if self.revision == 1 else Stages
        return schedule(self, Choices(**parameters)).search()
