"""Records as runs."""

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.system.files import unguarded
from clquatre_cli.base.tabular.cells import NumberReader
from clquatre_cli.base.tabular.choices import NOWHERE
from clquatre_cli.base.tabular.layout import columns_remedy
from clquatre_cli.base.tabular.totals import is_total
from clquatre_cli.base.values import MAX_TOTAL_RUNS, as_flag, parse_number
from clquatre_cli.reporting.readers.derived import require_no_totals
from clquatre_cli.reporting.readers.groups import Row, require_one_group
from clquatre_cli.reporting.readers.layout import ResultsLayout
from clquatre_cli.reporting.readers.names import RUN, Names, whole
from clquatre_cli.reporting.readers.progress import Entry, final_entries
from clquatre_cli.reporting.readers.records import Records
from clquatre_cli.reporting.results import Key, Run, Samples

ADVICE = "Give a number, or inf for a failed run."
# The largest violation that is feasible, unless the user says. It is that of CEC's constrained
# competitions, and of `minimize` for an equality.
USUAL_TOLERANCE = 1e-4
_VALUES = ("error", "best", "value")


def read_runs(records: Records, names: Names, tolerance: float | None, is_ours: bool) -> Samples:
    """`is_ours`: clq wrote the table, so it needs no checks."""
    layout = records.layout
    number = NumberReader((r.cells.get(name, "") for r in records for name in _VALUES), ADVICE)
    entries: dict[Key, list[Entry]] = {}
    for count, (origin, cells) in enumerate(records):
        if count >= MAX_TOTAL_RUNS:
            place = layout.grid.sheet.at(origin.line)
            raise InputError(
                f"{place}: this passes the limit of {MAX_TOTAL_RUNS:,} runs. Split it."
            )
        try:
            key = names.key(cells)
            run = _run(cells, number, layout, tolerance)
        except InputError as error:
            raise records.placed(error, origin) from None
        moment = _lenient(cells["checkpoint"]) if "checkpoint" in cells else run.evaluations
        entries.setdefault(key, []).append(Entry(origin, moment, run))
    log = layout.choices.columns.get("checkpoint")
    if log != NOWHERE:
        entries = final_entries(entries, records, stated=log is not None)
    if not is_ours:
        _drop_lone_totals(layout, entries)
        _check(records, entries)
    for key, own in entries.items():
        _refuse_repeats(layout, key, own)
    _note_tolerance(layout, entries, tolerance)
    return {
        key: sorted((entry.run for entry in own), key=lambda run: run.number or 0)
        for key, own in entries.items()
    }


def _check(records: Records, entries: dict[Key, list[Entry]]) -> None:
    def row(entry: Entry) -> Row:
        run = entry.run
        return Row(entry.origin, run.seed if run.number is None else run.number, run.value)

    pairs = {key: list(map(row, own)) for key, own in entries.items()}
    require_one_group(records, list(pairs.values()))
    require_no_totals(records.layout, pairs)


def _refuse_repeats(layout: ResultsLayout, key: Key, entries: list[Entry]) -> None:
    seen = set()
    for origin, _, run in entries:
        if run.number is not None and run.number in seen:
            remedies = [layout.ignoring_rows([origin.line])]
            if "run" in layout.columns:
                remedies.append(columns_remedy("if all rows are runs of their own", run=NOWHERE))
            cause = f"run {run.number} of {shown(key[0])} on {key[1]} appears twice."
            raise layout.stop(cause, *remedies, line=origin.line)
        seen.add(run.number)


def _drop_lone_totals(layout: ResultsLayout, entries: dict[Key, list[Entry]]) -> None:
    """A row called Average, among problems that have several runs, is none of them."""
    if any(len(own) > 1 for own in entries.values()):
        for (label, problem), own in list(entries.items()):
            line = own[0].origin.line
            if (
                len(own) == 1
                and (is_total(label) or is_total(problem.name))
                and not layout.keeps_row(line)
            ):
                layout.left_out[line] = "a total"
                del entries[label, problem]


def _note_tolerance(
    layout: ResultsLayout, entries: dict[Key, list[Entry]], stated: float | None
) -> None:
    if stated is None and "violation" in layout.columns and "feasible" not in layout.columns:
        slight = sum(
            bool(e.run.feasible and e.run.violation) for own in entries.values() for e in own
        )
        layout.remarks.append(
            f"a violation up to {USUAL_TOLERANCE:g} is feasible, which {slight:,} runs need "
            "(--violation-tolerance sets it)"
        )


def _run(
    cells: dict[str, str], number: NumberReader, layout: ResultsLayout, tolerance: float | None
) -> Run:
    error, best, seed = cells.get("error"), cells.get("best"), cells.get("seed")
    if "value" in cells:
        error, best = (
            (cells["value"], None) if layout.measure == "error" else (None, cells["value"])
        )
    elif layout.maximize:  # no error is to be high
        error, best = None, best or error
    if not error and not best:
        raise InputError(f"{'error' if 'error' in cells else 'best'} is empty. {ADVICE}")
    if layout.maximize and best and best.lower() in ("-inf", "-infinity"):
        best = "inf"
    violation = _lenient(cells.get("violation"))
    if cells.get("violation") and violation is None:
        violation = number("violation", cells["violation"])
    feasible = None
    if cells.get("feasible") and (tolerance is None or violation is None):
        feasible = as_flag("feasible", cells["feasible"].removesuffix(".0"))
    elif violation is not None:
        feasible = violation <= (USUAL_TOLERANCE if tolerance is None else tolerance)
    has_error = bool(error) and not (best and error in ("NaN", "NA"))
    return Run(
        number=_run_number(cells["run"]) if "run" in cells else None,
        seed=_seed(seed) if seed else None,
        evaluations=_count(cells.get("evaluations")),
        best=number("best", best) if best else None,
        error=number("error", error) if error and has_error else None,
        seconds=_lenient(cells.get("seconds")),
        feasible=feasible,
        violation=violation,
        rounding=cells.get("rounding", "").lower() or None,
        design=unguarded(cells["design"]) if cells.get("design") else None,
        search_cost=_lenient(cells.get("search_cost")),
        solved_at=_count(cells.get("solved_at")),
    )


def _seed(cell: str) -> float | str:
    number = parse_number(cell)
    return cell if number is None else number


def _count(cell: str | None) -> int | None:
    return whole("evaluations", cell) if cell else None


def _run_number(cell: str) -> int:
    match = RUN.fullmatch(cell) if cell[:1].isalpha() else None
    return whole("run", match[1] if match else cell)


def _lenient(cell: str | None) -> float | None:
    """For the columns that no table's figures come from."""
    try:
        return float(cell.replace(",", ".").rstrip("%")) if cell else None
    except ValueError:
        return None
