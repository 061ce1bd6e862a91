"""Records as runs."""

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.system.files import unguarded
from clquatre_cli.base.tabular.cells import NumberReader
from clquatre_cli.base.values import MAX_TOTAL_RUNS, as_flag, parse_number
from clquatre_cli.reporting.readers.layout import RUN
from clquatre_cli.reporting.readers.names import Names, is_total, whole
from clquatre_cli.reporting.readers.progress import Entry, final_entries
from clquatre_cli.reporting.readers.records import Records, placed
from clquatre_cli.reporting.results import Key, Run, Samples

ADVICE = "Give a number, or inf for a failed run, or remove the run."


def read_runs(records: Records, names: Names, stated_log: bool | None) -> Samples:
    """`stated_log`: whether the user says that this is a progress log."""
    layout = records.layout
    values = ("error", "best", "value")
    number = NumberReader((r.cells.get(name, "") for r in records for name in values), ADVICE)
    entries: dict[Key, list[Entry]] = {}
    for count, record in enumerate(records):
        try:
            if count >= MAX_TOTAL_RUNS:
                raise InputError(f"this passes the limit of {MAX_TOTAL_RUNS:,} runs. Split it.")
            cells = record.cells
            if "value" in cells:
                cells[layout.measure] = cells["value"]
            key, run = names.key(cells), _run(cells, number)
        except InputError as error:
            raise placed(error, layout, record) from None
        moment = _lenient(cells["checkpoint"]) if "checkpoint" in cells else run.evaluations
        entries.setdefault(key, []).append(Entry(record.line, moment, run))
    if stated_log is not False:
        entries = final_entries(entries, records, bool(stated_log))
    for key, own in entries.items():
        _refuse_repeats(records, key, own)
    _refuse_totals(records, entries)
    return {
        key: sorted((entry.run for entry in own), key=lambda run: run.number or 0)
        for key, own in entries.items()
    }


def _refuse_repeats(records: Records, key: Key, entries: list[Entry]) -> None:
    seen = set()
    for line, _, run in entries:
        if run.number is not None and run.number in seen:
            raise InputError(
                f"{records.layout.grid.sheet.at(line)}: run {run.number} of {shown(key[0])} on "
                f"{key[1]} appears twice. Remove one, or tell them apart by `algorithm`, `suite` "
                "or `dimension`. For a progress log, give --columns checkpoint=NAME."
            )
        seen.add(run.number)


def _refuse_totals(records: Records, entries: dict[Key, list[Entry]]) -> None:
    """A spreadsheet's summary row would otherwise count as a run."""
    if any(len(own) > 1 for own in entries.values()):
        for (label, problem), own in entries.items():
            for name in (label, problem.name):
                if len(own) == 1 and is_total(name):
                    place = records.layout.grid.sheet.at(own[0].line)
                    raise InputError(f"{place}: the row {shown(name)} is no run. Remove it.")


def _run(cells: dict[str, str], number: NumberReader) -> Run:
    error, best, seed = cells.get("error"), cells.get("best"), cells.get("seed")
    if not error and not best:
        column = "error" if "error" in cells else "best"
        raise InputError(f"{column} is empty. Give a number, or remove the row.")
    violation = _lenient(cells.get("violation"))
    feasible = None if violation is None else violation <= 0
    if cells.get("feasible"):
        feasible = as_flag("feasible", cells["feasible"].removesuffix(".0"))
    return Run(
        number=_run_number(cells["run"]) if "run" in cells else None,
        seed=(seed if (value := parse_number(seed)) is None else value) if seed else None,
        evaluations=whole("evaluations", cells["evaluations"])
        if cells.get("evaluations")
        else None,
        best=number("best", best) if best else None,
        error=number("error", error) if error and not (best and error in ("NaN", "NA")) else None,
        seconds=_lenient(cells.get("seconds")),
        feasible=feasible,
        violation=violation,
        rounding=cells.get("rounding", "").lower() or None,
        design=unguarded(cells["design"]) if cells.get("design") else None,
        search_cost=_lenient(cells.get("search_cost")),
        solved_at=whole("evaluations", cells["solved_at"]) if cells.get("solved_at") else None,
    )


def _run_number(cell: str) -> int:
    return whole("run", match[1] if cell[:1].isalpha() and (match := RUN.fullmatch(cell)) else cell)


def _lenient(cell: str | None) -> float | None:
    """For the columns that no table's figures come from."""
    try:
        return float(cell.replace(",", ".").rstrip("%")) if cell else None
    except ValueError:
        return None
