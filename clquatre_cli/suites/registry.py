"""Every suite by name. Reading this needs no compiled code."""

from typing import TYPE_CHECKING

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.model.suite import Catalogue, Suite
from clquatre_cli.base.values import MAX_RUNS, as_choice, as_whole, folded
from clquatre_cli.cvrp.model.options import DEFAULT_BUDGET
from clquatre_cli.suites.bbob import Bbob
from clquatre_cli.suites.cec.protocols import SUITES
from clquatre_cli.suites.classic.suite import Classic, ShiftedClassic
from clquatre_cli.suites.engineering.suite import Engineering

if TYPE_CHECKING:
    from clquatre_cli.base.model.problem import Problem


class _Routing(Suite):
    quantity = "cost"
    numbered = False
    own_sizes = True
    number_format = "#.6g"  # four digits would hide the differences between costs
    has_records = True
    title = "vehicle routing"
    keys = ("instances", "rounding", "vehicles")

    def budget(self, dimension: int) -> int:
        return DEFAULT_BUDGET


class _Custom(Suite):
    numbered = False
    case_sensitive = True  # in Python, f and F are two functions
    title = "our own functions"
    keys = ("problems", "dimension")
    own_sizes = True


CATALOGUES: dict[str, Catalogue] = {
    suite.name: suite
    for suite in (
        *SUITES.values(),
        Classic("classic"),
        ShiftedClassic("classic-shifted"),
        Bbob("bbob"),
        Engineering("engineering"),
    )
}
ROUTING, CUSTOM = _Routing("cvrp"), _Custom("custom")
ALL_SUITES: dict[str, Suite] = {**CATALOGUES, ROUTING.name: ROUTING, CUSTOM.name: CUSTOM}
_BY_FOLDED_NAME = {folded(name): suite for name, suite in ALL_SUITES.items()}


def suite_named(name: str) -> Suite:
    return ALL_SUITES.get(name) or _BY_FOLDED_NAME.get(folded(name)) or Suite(name)


def get_problem(
    suite: str, function: int | str, dimension: int | None = None, *, instance: int = 1
) -> "Problem":
    """A problem, such as `get_problem("cec2013", 8, 30)` or `get_problem("engineering", "spring")`.

    Call it with a point (D,) or a batch (N, D). It has `.bounds`, `.dimension`, `.optimum`,
    `.integrality` and `.constraints(X)`. `instance` is BBOB's.
    """
    chosen = CATALOGUES[as_choice("suite", suite, CATALOGUES)]
    members = chosen.members([str(function)], [] if dimension is None else [str(dimension)])
    if len(members) > 1:
        raise InputError(f"function is {shown(function)}. Name one.")
    return chosen.problem(members[0], as_whole("instance", instance, 1, MAX_RUNS))
