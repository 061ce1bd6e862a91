"""Whether lower or higher is better. Where a table hints at higher, the user must say."""

import re

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.tabular.layout import Remedy
from clquatre_cli.base.tabular.roles import words_of
from clquatre_cli.reporting.readers.layout import ResultsLayout

_HIGHER = re.compile(
    r"\b(accurac(y|ies)|acc|hyper ?volumes?|hv|profits?|rewards?|auc|f ?1 score|f measure|recall|"
    r"success rate|psnr|ssim|throughput|utility|revenue|maximi[sz](ed?|ation|ing)|"
    r"(higher|larger) is better)\b"
)
# In a title or a file's name these are everyday words. As a measure's own name they are not.
_HIGHER_AS_MEASURE = re.compile(r"\b(scores?|precision|r 2|f 1|yield|coverage|gain|return)\b")
_LOWER = re.compile(r"\b(errors?|err|loss|cost|r?mse|mae|i?gd|gap|regret|distance|makespan|time)\b")
DIRECTIONS = (
    Remedy(["--maximize"], "if higher is better"),
    Remedy(["--minimize"], "if lower is"),
)


def _text(name: str) -> str:
    return " ".join(words_of(name))


def says_higher(measure: str) -> bool:
    text = _text(measure)
    return bool(_HIGHER.search(text) or _HIGHER_AS_MEASURE.search(text)) and not says_lower(measure)


def says_lower(measure: str) -> bool:
    return bool(_LOWER.search(_text(measure)))


def unknown_direction(layout: ResultsLayout, evidence: str) -> InputError:
    return layout.stop(f"{evidence}, so higher may be better.", *DIRECTIONS)


def settle_direction(layout: ResultsLayout, stated: bool | None, file_name: str) -> None:
    if stated is not None:
        layout.maximize = stated
        layout.measure = "best" if stated else layout.measure
        return
    given = layout.choices.columns
    values = [layout.names[i] for role, i in layout.columns.items() if role in ("best", "mean")]
    if "error" in layout.columns or "error" in given or any(map(says_lower, values)):
        return
    # A column with one text throughout, such as HV, may name the measure.
    constants = [cells[0] for i in layout.unused() if len(set(cells := layout.cells(i))) == 1]
    over_results = {
        level[i]
        for level in layout.grid.levels
        for i, heading in layout.spread.items()
        if level[i] not in heading.values()
    }
    measures = [*values, *constants, *sorted(over_results), *layout.grid.levels[0][:1]]
    if any(map(says_lower, measures)):
        return
    sheet = layout.grid.sheet
    measures += [sheet.name] if sheet.is_in_workbook and "problem" not in layout.constants else []
    hints = [name for name in measures if says_higher(name)]
    headings = [layout.names[i] for i in layout.spread]
    hints += headings[:1] if all(map(says_higher, headings)) else []
    surroundings = (layout.grid.title, file_name)
    hints += [text for text in surroundings if _HIGHER.search(_text(text)) and not says_lower(text)]
    if hints:
        raise unknown_direction(layout, f"it speaks of {shown(hints[0])}")
    results = [
        *layout.spread,
        *(layout.columns[r] for r in ("best", "mean") if r in layout.columns),
    ]
    if any(cell.endswith("%") for i in results[:1] for cell in layout.cells(i)):
        raise unknown_direction(layout, "its results are percentages")
