"""CVRPLIB's .sol text: `Route #1: 21 31 19` lines, then `Cost 784`; or LKH's .tour."""

import itertools
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.tabular.text import MEGABYTE, lines_of, read_text
from clquatre_cli.base.values import has_decimal_commas, parse_number
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.model.options import MAX_CUSTOMERS

MAX_BYTES = 2 * MEGABYTE
_ROUND_OFF = 1e-8  # of a cost
# Of a cost. CVRPLIB's solutions of the Golden instances state costs that are off by less.
_COARSE_DISTANCES = 1e-5

_ROUTE = re.compile(r"route ?#? ?\d* ?:(.*)", re.IGNORECASE)
_COST = re.compile(r"(?:total )?cost\b[ :=,;]*(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Solution:
    routes: list[list[int]]
    stated_cost: Decimal | None

    def agrees_with(self, cost: float) -> bool:
        """Whether the stated cost, if any, is this one to the digits given."""
        if self.stated_cost is None:
            return True
        last_digit = 10.0 ** min(0, int(self.stated_cost.as_tuple().exponent))
        return abs(cost - float(self.stated_cost)) <= max(0.5000001 * last_digit, _ROUND_OFF * cost)

    def is_close_to(self, cost: float) -> bool:
        """Whether a stated fraction differs only as sums of coarser distances do."""
        if self.stated_cost is None or not (cost % 1 and self.stated_cost % 1):
            return False
        return abs(cost - float(self.stated_cost)) <= _COARSE_DISTANCES * cost


def read_solution(path: Path, instance: Instance) -> Solution:
    content, customers = read_text(path, MAX_BYTES), instance.nodes - 1
    if section := re.search(r"^\W*TOUR_SECTION\b[ :]*", content, re.IGNORECASE | re.MULTILINE):
        return Solution(_tour(content, section.end(), instance, path), None)
    routes: list[list[int]] = []
    stated = None
    for line, raw in lines_of(content):
        text, place = " ".join(raw.split()).strip(',;"'), f"{path}, line {line}"
        if match := _ROUTE.fullmatch(text):
            routes.append(_route(match[1], customers, place))
            if len(routes) > MAX_CUSTOMERS:
                raise InputError(f"{place}: this passes the limit of {MAX_CUSTOMERS:,} routes.")
        elif match := _COST.fullmatch(text):
            word = match[1].replace(",", ".") if has_decimal_commas([match[1]]) else match[1]
            if parse_number(word) is None or len(word) > 30 or stated not in (None, Decimal(word)):
                raise InputError(f"{place}: the cost is {shown(word)}. Give one, like 784.5.")
            stated = Decimal(word)
        elif re.match(r"route ?[#\d]", text, re.IGNORECASE) or (routes and text[:1].isdigit()):
            raise InputError(f"{place}: {shown(text)} is no route. Write `Route #1: 21 31 19`.")
    if not routes:
        raise InputError(f"{path}: it has no routes. Write lines such as `Route #1: 21 31 19`.")
    return Solution(routes, stated)


def _route(text: str, customers: int, place: str) -> list[int]:
    words = text.replace(",", " ").replace(";", " ").split()
    if len(words) > 1 and words[0] == words[-1] == "0":  # the depot, written out
        words = words[1:-1]
    for word in words:
        if not (
            word.isascii() and word.isdigit() and len(word) < 9 and 1 <= int(word) <= customers
        ):
            raise InputError(
                f"{place}: {shown(word)} is no customer. Number them from 1 to {customers}, in "
                "node order without the depot."
            )
    return [int(word) for word in words]


def _tour(content: str, start: int, instance: Instance, path: Path) -> list[list[int]]:
    """One cycle of node ids, in which ids above the instance's are copies of the depot."""
    customer_of, last = (
        {node: i for i, node in enumerate(instance.node_ids)},
        max(instance.node_ids),
    )
    cycle = []
    for word in re.finditer(r"[^\s,;]+", content[start:]):
        if word[0].upper() in ("-1", "EOF"):
            break
        node = int(word[0]) if word[0].isdecimal() and len(word[0]) < 9 else -1
        if node not in customer_of and not last < node <= last + MAX_CUSTOMERS:
            line = content.count("\n", 0, start + word.start()) + 1
            raise InputError(
                f"{path}, line {line}: {shown(word[0])} is no node of {instance.name}."
            )
        cycle.append(customer_of.get(node, 0))
    if 0 not in cycle:
        raise InputError(f"{path}: the tour never visits the depot, node {instance.node_ids[0]}.")
    cycle = cycle[cycle.index(0) :] + cycle[: cycle.index(0)]
    return [list(route) for is_route, route in itertools.groupby(cycle, bool) if is_route]
