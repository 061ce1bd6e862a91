"""Giving columns their roles: by the user's --columns, then by the names that a reader knows."""

import functools
import re
from collections.abc import Collection, Iterable, Mapping

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.tabular.choices import NOWHERE
from clquatre_cli.base.tabular.layout import Layout, Remedy
from clquatre_cli.base.values import label_key

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-zß-ÿ]+|\d+|[^\W\d_A-Za-z]+")


@functools.lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """A name without its letter case and punctuation."""
    return re.sub(r"[\W_]", "", label_key(name))


def word_spans(name: str) -> list[tuple[int, int]]:
    """Words are parted by punctuation, by a capital, or by a digit."""
    return [match.span() for match in _WORD.finditer(name)]


def words_of(name: str) -> list[str]:
    return [name[start:end].lower() for start, end in word_spans(name)]


class Vocabulary:
    """Each role's usual names. A later one counts only where no earlier one is present."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = {role: words.split() for role, words in names.items()}
        self._roles = {name: role for role, own in self.names.items() for name in own}

    def role_of(self, name: str) -> str | None:
        """A unit in brackets makes no difference, as in `Demand (kg)`."""
        return self._roles.get(self.key(name))

    def key(self, name: str) -> str:
        if len(name) == 2 and name.endswith("*"):  # f* is an optimum, and no function
            return name
        whole = name_key(name)
        return whole if whole in self._roles else name_key(re.sub(r"(?<=\S) *[(\[].*", "", name))

    def columns_for(self, role: str, layout: Layout, among: Iterable[int]) -> list[int]:
        """Those with one of the role's names, the likeliest first."""
        names = self.names[role]
        found = [i for i in among if self.key(layout.names[i]) in names]
        return sorted(found, key=lambda i: names.index(self.key(layout.names[i])))


def take_stated_roles(layout: Layout, skip: Collection[str] = ()) -> None:
    """`skip` are the roles whose statement names no single column."""
    for role, name in layout.choices.columns.items():
        if name.lower() == NOWHERE or role in skip:
            continue
        found = layout.columns_named(name)
        if len(found) != 1:
            cause = f"--columns names {shown(name)}, which {len(found) or 'none'} of them have."
            remedies = [Remedy(["--columns", f"{role}=#{i + 1}"]) for i in found]
            raise layout.stop(f"{cause} {layout.list_of_columns()}", *remedies)
        if found[0] in layout.columns.values():
            raise InputError("--columns gives one column two roles. Remove one.")
        layout.columns[role] = found[0]


def take_named_roles(
    layout: Layout, vocabulary: Vocabulary, roles: Iterable[str], skip: Collection[int] = ()
) -> None:
    """Each of these roles that is still open goes to the column with its likeliest name."""
    for role in roles:
        if role in layout.columns or role in layout.choices.columns:
            continue
        found = vocabulary.columns_for(role, layout, (i for i in layout.unused() if i not in skip))
        keys = [vocabulary.key(layout.names[i]) for i in found]
        if found and keys.count(keys[0]) > 1:
            raise choose_column(layout, role, found)
        if found:
            layout.columns[role] = found[0]


def choose_column(layout: Layout, role: str, candidates: list[int]) -> InputError:
    remedies = [Remedy(["--columns", f"{role}={layout.handle(i)}"]) for i in candidates]
    return layout.stop(f"two columns or more may give `{role}`.", *remedies)
