"""What a user sets beside an instance: its fleet and its limits."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from clquatre_cli.base.errors import InputError
from clquatre_cli.base.system.notes import note
from clquatre_cli.base.tabular.cells import counts_up, rough_number
from clquatre_cli.base.tabular.layout import Remedy
from clquatre_cli.base.values import as_real
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.model.options import FREE
from clquatre_cli.cvrp.model.units import KILOMETRES, MINUTES, MINUTES_PER_HOUR
from clquatre_cli.cvrp.readers.checks import MAX_MAGNITUDE

_LEAST_LIMIT = 1e-15
_LONGEST_SERVICE = 3600  # an hour, in seconds
_APART = "--speed KMH and --max-duration MINUTES limit a route's time apart from its distance"


@dataclass(frozen=True)
class Terms:
    """Each takes the place of the file's own."""

    rounding: str | None = None
    vehicles: int | str | None = None
    capacity: object = None
    max_length: object = None
    service_time: object = None
    speed: object = None
    max_duration: object = None

    def applied_to(self, instance: Instance) -> Instance:
        changes: dict[str, Any] = {"rounding": self.rounding or instance.rounding}
        if self.vehicles is not None:
            changes["vehicles"] = None if self.vehicles == FREE else int(self.vehicles)
        for name in ("capacity", "max_length", "max_duration"):
            if (value := getattr(self, name)) is not None:
                changes[name] = as_real(name.replace("_", " "), value, _LEAST_LIMIT, MAX_MAGNITUDE)
        if self.service_time is not None:
            each = as_real("service time", self.service_time, 0, MAX_MAGNITUDE)
            changes["service_times"] = each * (np.arange(instance.nodes) > 0)
            changes["service_unit"] = ""
        if changes.get("capacity", instance.capacity) == math.inf:
            raise InputError(f"{instance.name} needs the vehicles' capacity, as in --capacity 40.")
        changed = replace(instance, **changes)
        is_limited = self.max_length is not None or self.max_duration is not None
        if is_limited and self.service_time is None and not instance.service_times.any():
            _warn_of_unread_service(instance)
        if self.speed is None and self.max_duration is None:
            if self.max_length is not None and changed.service_times.any():
                _require_one_unit(changed)
            return changed
        if instance.max_length < math.inf:
            raise InputError(f"{instance.name} has a limit of its own. Change it by --max-length.")
        minutes = changed.service_times * MINUTES.get(changed.service_unit, 1)
        speed = self._distance_per_minute(changed.unit)
        return replace(changed, speed=speed, service_times=minutes, service_unit="min")

    def _distance_per_minute(self, unit: str) -> float:
        if unit in MINUTES:
            if self.speed is not None:
                raise InputError(f"the matrix holds times, in {unit}. Leave out --speed.")
            return 1 / MINUTES[unit]
        if self.speed is None:
            raise InputError(
                "--max-duration needs the speed, as in --speed 40. If the distances are minutes "
                "already, give --speed 60."
            )
        speed = as_real("speed", self.speed, _LEAST_LIMIT, MAX_MAGNITUDE)
        if not unit:
            note(f"The distances have no unit, so --speed is {speed:g} of theirs in an hour.")
        return speed / KILOMETRES.get(unit, 1) / MINUTES_PER_HOUR


def _warn_of_unread_service(instance: Instance) -> None:
    """Any unused column of small numbers may be the time at each stop."""
    for name, cells in instance.details.items():
        texts = [cell for cell in cells[1:] if isinstance(cell, str) and cell]
        numbers = list(map(rough_number, texts))
        is_small = all(number is not None and 0 <= number <= _LONGEST_SERVICE for number in numbers)
        if texts and is_small and not counts_up(texts) and numbers != instance.node_ids[1:]:
            remedy = Remedy(["--columns", f"service={name}"], "if it holds them")
            note(f"Warning: the limit counts no service times. Add {remedy}.")


def _require_one_unit(instance: Instance) -> None:
    """A route's length is its distance plus its service times."""
    unit, service_unit = instance.unit, instance.service_unit
    if unit and service_unit and unit != service_unit:
        raise InputError(
            f"{instance.name}: --max-length would add service times in {service_unit} to distances "
            f"in {unit}. {_APART}. To go on, add `--service-time 0` to limit the distance alone."
        )
    if unit != service_unit and unit not in MINUTES:
        note(
            f"Warning: --max-length adds service times{service_unit and ' in '}{service_unit} to "
            f"distances{unit and ' in '}{unit}, as if they had one unit. {_APART}."
        )
