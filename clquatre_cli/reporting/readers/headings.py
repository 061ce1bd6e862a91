"""What the header of a wide table says of each column: its algorithm, problem, run or statistic."""

import itertools
import re
from collections import Counter

from clquatre_cli.base.errors import listed, shown
from clquatre_cli.base.tabular.cells import counts_up, rough_number
from clquatre_cli.base.tabular.choices import NOWHERE
from clquatre_cli.base.tabular.layout import Remedy, columns_remedy
from clquatre_cli.reporting.readers.columns import ACROSS, HEADING_ROLES, role_of, statistic_of
from clquatre_cli.reporting.readers.direction import says_higher, says_lower
from clquatre_cli.reporting.readers.layout import ResultsLayout
from clquatre_cli.reporting.readers.names import DIMENSION, FUNCTION, RUN, is_known_algorithm
from clquatre_cli.reporting.readers.side_columns import drop_side_columns
from clquatre_cli.reporting.readers.statistic_columns import StatisticColumn, stated_patterns

Level = dict[int, str]  # one label for each column
_TWO_PARTS = (
    re.compile(r"(?P<word>[^\W\d_]+)[ _.]+(?P<subject>.+)"),
    re.compile(r"(?P<subject>.+?)[ _.(]+(?P<word>[^\W\d_]+)\)?"),
)
_WITH_RUN = re.compile(rf"(.+?)[ _.-]+({RUN.pattern})", re.I | re.A)


def is_measure(label: str) -> bool:
    return role_of(label) in ("error", "best", "seconds") or says_higher(label) or says_lower(label)


def spread_out(layout: ResultsLayout, free: list[int], found: dict[int, StatisticColumn]) -> None:
    """Fill in `layout.spread`, from the columns that have no other role."""
    stated = _stated_levels(layout)
    if len(layout.grid.levels) > 1 and not stated_patterns(layout):
        levels = _header_rows(layout, free)
    else:
        levels = _parts_of_names(layout, free, found, stated.get(0))
    roles = _roles_of_levels(layout, levels, stated)
    layout.spread = {i: {role: levels[k][i] for k, role in roles.items()} for i in levels[0]}
    for k, role in roles.items():
        if len(layout.grid.levels) > 1 and not stated_patterns(layout):
            layout.heading_options[role] = f"{ACROSS}{k + 1}"
        elif k == 0:
            layout.heading_options[role] = ACROSS
    if "statistic" in layout.across:  # a rank or a time beside each mean is not used
        layout.spread = {
            i: h for i, h in layout.spread.items() if _is_statistic(layout, h["statistic"])
        }
    uses = Counter(tuple(heading.values()) for heading in layout.spread.values())
    repeated = [i for i, heading in layout.spread.items() if uses[tuple(heading.values())] > 1]
    if repeated or not layout.spread:
        cause = f"each {' and '.join(roles.values()) or 'result'} needs one column of its own."
        remedies = [layout.ignoring(repeated), layout.ignoring(repeated[1:], "to keep the first")]
        raise layout.stop(f"{cause} {layout.list_of_columns()}", *(remedies if repeated else ()))


def _is_statistic(layout: ResultsLayout, label: str) -> bool:
    return bool(statistic_of(label)) or label in layout.choices.columns.values()


def _stated_levels(layout: ResultsLayout) -> dict[int, str]:
    """By the header's row, from 0. A bare * is the first."""
    given = layout.choices.columns
    levels = {r: given[r] for r in HEADING_ROLES if re.fullmatch(r"\*\d?", given.get(r, ""))}
    if len(layout.grid.levels) == 1:
        return dict(enumerate(list(levels)[:1]))
    return {int(text[1:] or 1) - 1: role for role, text in levels.items()}


def _header_rows(layout: ResultsLayout, free: list[int]) -> list[Level]:
    """A column that lacks one of the labels, such as a rank at the side, holds no result."""
    rows = layout.grid.levels
    numeric = [i for i in free if layout.is_numeric(i) or not layout.cells(i)]
    depth = max((sum(bool(row[i]) for row in rows) for i in numeric), default=0)
    full = [i for i in numeric if sum(bool(row[i]) for row in rows) == depth]
    # A side column may stand under the last group's label, but its own does not repeat.
    uses = Counter(label for i in full for label in {row[i] for row in rows})
    odd = [i for i in full if layout.names[i] in uses and uses[layout.names[i]] == 1]
    if odd and len(odd) < len(full) and not any(statistic_of(layout.names[i]) for i in odd):
        kept = drop_side_columns(layout, full, of_algorithms=True)
        full = [i for i in full if i in kept or i not in odd]
    return [{i: row[i] for i in full} for row in rows]


def _parts_of_names(
    layout: ResultsLayout, free: list[int], found: dict[int, StatisticColumn], stated: str | None
) -> list[Level]:
    names = layout.names
    runs = [i for i in free if RUN.fullmatch(names[i])]
    if len(runs) > 1 and stated in (None, "run") and "run" not in layout.roles:
        return [{i: names[i] for i in runs}]
    with_runs = {i: match for i in free if (match := _WITH_RUN.fullmatch(names[i]))}
    if len(with_runs) > 1 and "run" not in layout.roles and stated != "run":
        return [{i: match[part] for i, match in with_runs.items()} for part in (1, 2)]
    of_algorithms = "problem" in layout.roles and "algorithm" not in layout.roles
    if not found:
        columns = drop_side_columns(layout, free, of_algorithms)
        if not stated:
            _require_one_figure_each(layout, columns)
        return [{i: names[i] for i in columns}]
    # Other columns of the same subjects, such as `Ant rank`, are not used.
    subjects = tuple({column.subject for column in found.values()})
    others = [i for i in free if not (names[i].startswith(subjects) or names[i].endswith(subjects))]
    candidates = sorted({*found, *others})
    bare = [
        i for i in drop_side_columns(layout, candidates, of_algorithms, found) if i not in found
    ]
    found = dict(sorted((found | {i: StatisticColumn("mean", names[i]) for i in bare}).items()))
    return [{i: c.subject for i, c in found.items()}, {i: c.statistic for i, c in found.items()}]


def _require_one_figure_each(layout: ResultsLayout, columns: list[int]) -> None:
    """`Ant_mu, Ant_sigma, Bee_mu, Bee_sigma` are no four algorithms, whatever the words mean."""
    pairs = [pair for shape in _TWO_PARTS if (pair := _paired_words(layout, columns, shape))]
    pairs.sort(key=lambda words: not any(map(statistic_of, words)))
    remedies = []
    for words in pairs:
        (first, mean), (second, std) = words.items()
        remedies += [
            columns_remedy("if those are means and deviations", mean=mean, std=std),
            columns_remedy(f"for {shown(first)} alone", mean=mean),
            columns_remedy(f"for {shown(second)} alone", mean=std),
        ]
    if pairs:
        raise layout.stop(
            f"its columns come in pairs, {' and '.join(map(shown, pairs[0]))}.",
            *remedies,
            columns_remedy("if each is a result of its own", **{_open_role(layout): ACROSS}),
        )


def _paired_words(
    layout: ResultsLayout, columns: list[int], shape: re.Pattern[str]
) -> dict[str, str] | None:
    """Two words in names of this shape that go with the same subjects, and their patterns."""
    by_word: dict[str, dict[str, int]] = {}
    for i in columns:
        if match := shape.fullmatch(layout.names[i]):
            by_word.setdefault(match["word"], {})[match["subject"]] = i
    words = [word for word, own in by_word.items() if len(own) > 1]
    for a, b in itertools.permutations(words[:10], 2):
        if by_word[a].keys() == by_word[b].keys() and (
            is_measure(a) or _is_always_smaller(layout, by_word[b], by_word[a])
        ):
            return {word: _pattern(layout, by_word[word]) for word in (a, b)}
    return None


def _open_role(layout: ResultsLayout) -> str:
    return "algorithm" if "problem" in layout.roles else "problem"


def _is_always_smaller(layout: ResultsLayout, small: dict[str, int], large: dict[str, int]) -> bool:
    """As a deviation mostly is."""
    pairs = [
        (rough_number(row[small[name]]), rough_number(row[large[name]]))
        for name in small
        for row in layout.sample
    ]
    smaller = [0 <= s <= abs(m) for s, m in pairs if s is not None and m is not None]
    return sum(smaller) >= 0.75 * len(smaller) > 0


def _pattern(layout: ResultsLayout, columns: dict[str, int]) -> str:
    """The names of these columns, with * for the part that differs."""
    subject, i = next(iter(columns.items()))
    name = layout.names[i]
    return (
        ACROSS + name[len(subject) :]
        if name.startswith(subject)
        else ACROSS.join(name.rsplit(subject, 1))
    )


def _roles_of_levels(
    layout: ResultsLayout, levels: list[Level], stated: dict[int, str]
) -> dict[int, str]:
    roles = {k: role for k, role in stated.items() if k < len(levels)}
    unknown = []
    for k, level in enumerate(levels):
        labels = list(dict.fromkeys(level.values()))
        role = roles.get(k) or _evident_role(layout, k, labels)
        if role and role not in layout.columns and role not in {roles[j] for j in roles if j != k}:
            roles[k] = role
        elif len(levels) > 1 and len(labels) > 1 and any(map(is_measure, labels)):
            raise _several(layout, level, "measures")
        elif len(levels) == 1 or len(labels) > 1 or (k == 0 and _is_a_name(labels, roles)):
            unknown.append(k)
    for k in unknown:
        roles[k] = _remaining_role(layout, levels, k, set(roles.values()), unknown)
        unknown = unknown[1:]
    return dict(sorted(roles.items()))


def _is_a_name(labels: list[str], roles: dict[int, str]) -> bool:
    """Whether the one label over all columns names an algorithm or a problem, not a measure."""
    return "statistic" not in roles.values() and any(labels) and not any(map(is_measure, labels))


def _evident_role(layout: ResultsLayout, k: int, labels: list[str]) -> str | None:
    if len(layout.grid.levels) > 1:  # pandas writes each row's name in the corner
        corners = [role_of(layout.grid.levels[k][i]) for i in range(min(3, layout.grid.width))]
        for corner in corners:
            if corner in HEADING_ROLES and corner not in layout.columns:
                return corner
    given = layout.choices.columns
    is_beside_others = k > 0 or len(layout.grid.levels) > 1
    if is_beside_others and ("mean" in map(statistic_of, labels) or given.get("mean") in labels):
        return "statistic"
    if len(labels) > 1 and all(map(RUN.fullmatch, labels)):
        return "run"
    if labels and all(map(DIMENSION.fullmatch, labels)):
        return "dimension"
    if "problem" not in layout.roles and any(map(FUNCTION.fullmatch, labels)):
        return "problem"
    return None


def _several(layout: ResultsLayout, level: Level, what: str) -> Exception:
    labels = list(dict.fromkeys(level.values()))
    remedies = [
        layout.ignoring([i for i in level if level[i] != label], f"for {shown(label)} alone")
        for label in labels
    ]
    return layout.stop(
        f"its header has several {what}: {listed(list(map(shown, labels)))}.", *remedies
    )


def _remaining_role(
    layout: ResultsLayout, levels: list[Level], k: int, taken: set[str], unknown: list[int]
) -> str:
    """For labels that do not tell what they are, by what the table still lacks."""
    labels, known = list(dict.fromkeys(levels[k].values())), layout.roles | taken
    mark = ACROSS if len(layout.grid.levels) == 1 else f"{ACROSS}{k + 1}"
    if len(labels) > 1 and all(map(str.isdecimal, labels)):
        if "problem" not in known and "run" in known:
            return "problem"
        if "problem" in known and "run" not in known and counts_up(labels):
            return "run"
        raise _numbered_columns(layout, levels[k], mark, known)
    lacking = [role for role in ("algorithm", "problem") if role not in known]
    if len(lacking) == len(unknown) == 1:
        return lacking[0]
    if "algorithm" in lacking and any(map(is_known_algorithm, labels)):
        return "algorithm"
    if (
        len(lacking) == 2
        and layout.is_one_of_several
        and is_known_algorithm(layout.grid.sheet.name)
    ):
        return "problem"
    if not lacking:
        raise _several(layout, levels[k], "labels that clq cannot place")
    raise _unknown_sides(layout, levels, unknown, lacking)


def _numbered_columns(layout: ResultsLayout, level: Level, mark: str, known: set[str]) -> Exception:
    if "problem" not in known:
        texts = [layout.handle(i) for i in layout.unused() if i not in level]
        return layout.stop(
            "the numbered columns may be runs or functions.",
            columns_remedy(problem=mark),
            *(columns_remedy(run=mark, problem=name) for name in (*texts[:2], NOWHERE)),
        )
    last = list(level.values())[-1]
    earlier = layout.handles(i for i in level if level[i] != last)
    return layout.stop(
        "the numbered columns may be runs, checkpoints or dimensions.",
        *(columns_remedy(**{role: mark}) for role in ("run", "dimension") if role not in known),
        Remedy(["--ignore", earlier, "--columns", f"run={mark}"], "for the last alone"),
    )


def _unknown_sides(
    layout: ResultsLayout, levels: list[Level], unknown: list[int], lacking: list[str]
) -> Exception:
    """Each way to give the lacking roles to the header's rows and to the columns of text."""
    marks = [ACROSS if len(layout.grid.levels) == 1 else f"{ACROSS}{k + 1}" for k in unknown]
    texts = [layout.handle(i) for i in layout.unused() if i not in levels[0] and layout.cells(i)]
    remedies = [
        columns_remedy(**dict(zip(lacking, places, strict=True)))
        for places in itertools.permutations([*texts[:2], *marks], len(lacking))
        if set(marks) <= set(places) or len(marks) > len(lacking)
    ]
    for k, mark in zip(unknown, marks, strict=True):  # such as Mittel and Streuung
        labels = list(dict.fromkeys(levels[k].values()))
        places = [*(other for other in marks if other != mark), *texts]
        if len(marks) == len(labels) == 2 and len(places) >= len(lacking):
            roles = {**dict(zip(lacking, places, strict=False)), "statistic": mark}
            when = "if those are means and deviations"
            remedies.insert(0, columns_remedy(when, **roles, mean=labels[0], std=labels[1]))
    if not remedies and len(lacking) == 2:
        remedies = [
            columns_remedy("if the file is of one algorithm", problem=marks[0]),
            columns_remedy("if it is of one problem", algorithm=marks[0], problem=NOWHERE),
        ]
    return layout.stop("the columns may be algorithms or problems.", *remedies)
