"""Which sheets of a file count, and whether the user's options name anything that is not there."""

from collections.abc import Sequence

from clquatre_cli.base.errors import InputError, listed, shown, suggestion
from clquatre_cli.base.tabular.choices import Choices
from clquatre_cli.base.tabular.layout import Layout
from clquatre_cli.base.tabular.sheets import Sheet
from clquatre_cli.base.values import label_key


def chosen_sheets(sheets: Sequence[Sheet], names: Sequence[str], notes: list[str]) -> list[Sheet]:
    """Those that are named, or else all that the workbook shows."""
    if not sheets[0].is_in_workbook:
        return list(sheets)
    if not names:
        if hidden := [shown(sheet.name) for sheet in sheets if sheet.is_hidden]:
            notes.append(
                f"Skipped, as they are hidden: the sheets {listed(hidden)}. --sheet reads one."
            )
        return [sheet for sheet in sheets if not sheet.is_hidden] or list(sheets)
    by_name, chosen = {label_key(sheet.name): sheet for sheet in sheets}, {}
    for text in names:
        for name in [text] if label_key(text) in by_name else map(str.strip, text.split(",")):
            if label_key(name) not in by_name:
                advice = suggestion(name, [sheet.name for sheet in sheets])
                raise InputError(f"no sheet is called {shown(name)}. {advice}")
            chosen[label_key(name)] = by_name[label_key(name)]
    return list(chosen.values())


def require_known_columns(layouts: Sequence[Layout], choices: Choices) -> None:
    """A misspelt name would otherwise leave its column in, in silence."""
    wanted = [("--where", condition.column) for condition in choices.where]
    for option, texts in (("--ignore", choices.ignore), ("--keep", choices.keep)):
        for text in texts:
            is_one = any(layout.columns_named(text) for layout in layouts)
            wanted += [(option, name.strip()) for name in ([text] if is_one else text.split(","))]
    for option, name in wanted:
        if not any(layout.columns_named(name) for layout in layouts):
            advice = suggestion(name, filter(None, layouts[0].names))
            place = layouts[0].grid.sheet.place
            raise InputError(f"{place}: {option} names {shown(name)}, which is no column. {advice}")
