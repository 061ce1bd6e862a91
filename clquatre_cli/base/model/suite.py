"""What the runner and the reports ask of a suite, so that none of them tests for its name."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from clquatre_cli.base.model.problem import Problem

OFFICIAL_ZERO = 1e-8  # by the CEC rules, a smaller error is 0


class Suite:
    """The defaults serve a suite that a file does not name, or that clq does not know."""

    quantity = "value"  # what a result is called where it is no error
    numbered = True  # F1, f01 and 1 name one problem
    case_sensitive = False
    own_sizes = False  # problems of different dimensions are counted together
    number_format = ".3E"
    # Errors are gaps to a record, which a run may beat, and the search's values hold penalties.
    has_records = False
    has_designs = False  # each run's best point is stored and shown
    title = ""  # in prose
    warning = ""  # stands under each of its tables
    score = ""  # the name of its competition's ranking rule
    sources: tuple[str, ...] = ()  # keys in references.bib
    runs = 51
    keys: tuple[str, ...] = ()  # those of a config that choose its problems
    stops_at_zero = False  # by its rules, so the evaluation at which that happens is recorded

    def __init__(self, name: str) -> None:
        self.name = name

    def class_of(self, problem: str) -> str | None:
        return None

    def optimum(self, problem: str, dimension: int | None) -> float | None:
        return None

    def zero_on(self, problem: str, zero_below: float) -> float:
        """The error below which a run has solved this problem."""
        return zero_below

    def variant_of(self, problem: str) -> str:
        return ""

    def budget(self, dimension: int) -> int:
        return 10_000 * dimension

    def official_checkpoints(self, budget: int, dimension: int) -> list[int]:
        """The rows of the organisers' result files; none if there are no such files."""
        return []


class Member(NamedTuple):
    name: str
    dimension: int


class Catalogue(Suite, ABC):
    """A suite that holds its own problems. Reading it needs no compiled code."""

    @abstractmethod
    def members(self, names: list[str], dimensions: list[str]) -> list[Member]:
        """The problems that a user's words choose. No names means the usual ones."""

    @abstractmethod
    def problem(self, member: Member, run: int = 1) -> "Problem": ...

    @abstractmethod
    def contents(self) -> str:
        """For `clq list`."""
