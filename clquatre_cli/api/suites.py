"""Every suite by name. Reading this needs no compiled code."""

from typing import TYPE_CHECKING

from clquatre_cli.base.suite import Suite
from clquatre_cli.base.values import as_choice
from clquatre_cli.cec.suites import SUITES

if TYPE_CHECKING:
    from clquatre_cli.base.problem import Problem


class _Routing(Suite):
    quantity = "cost"
    numbered = False
    own_sizes = True
    number_format = "#.6g"  # four digits would hide the differences between costs
    has_records = True


class _Custom(Suite):
    numbered = False
    case_sensitive = True  # in Python, f and F are two functions
    own_sizes = True


_ALL: dict[str, Suite] = {**SUITES, "cvrp": _Routing("cvrp"), "custom": _Custom("custom")}


def suite_named(name: str) -> Suite:
    return _ALL.get(name) or Suite(name)


def get_problem(suite: str, function: int, dimension: int) -> "Problem":
    """A CEC function, such as `get_problem("cec2013", 8, 30)`.

    Call it with a point (D,) or a batch (N, D). It has `.bounds`, `.dimension` and `.optimum`.
    """
    chosen = SUITES[as_choice("suite", suite, SUITES)]
    return chosen.problem(chosen.check_function(function), chosen.check_dimension(dimension))
