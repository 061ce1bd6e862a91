"""A suite whose functions are numbered, and come in several dimensions."""

from collections.abc import Mapping, Sequence

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.model.catalogue import Catalogue, Member
from clquatre_cli.base.values import as_whole, parse_number


class NumberedSuite(Catalogue):
    keys = ("dimension", "functions")
    classes: Mapping[str, range]
    dimensions: Sequence[int]
    usual_dimension: int | None = None
    withdrawn: tuple[int, ...] = ()  # functions that run only if they are named
    absent: tuple[tuple[int, int], ...] = ()  # pairs of function and dimension that do not exist
    unusual: tuple[tuple[int, int], ...] = ()  # pairs that run only if they are named

    @property
    def count(self) -> int:
        return max(span[-1] for span in self.classes.values())

    @property
    def default_functions(self) -> list[int]:
        return [f for f in range(1, self.count + 1) if f not in self.withdrawn]

    def class_of(self, problem: str) -> str | None:
        function = int(problem) if problem.isdecimal() else 0
        return next((name for name, span in self.classes.items() if function in span), None)

    def dimension_of(self, function: int, wanted: int) -> int:
        return wanted

    def members(self, names: list[str], dimensions: list[str]) -> list[Member]:
        if not dimensions and self.usual_dimension is None:
            raise InputError(
                f"`dimension` is missing. Add a line such as `dimension: 10`. {self._choices()}"
            )
        sizes = [self.check_dimension(word.strip("dD")) for word in dimensions]
        functions = self.functions(names)
        pairs = [(f, D) for D in sizes or [self.usual_dimension or 0] for f in functions]
        pairs = [pair for pair in pairs if names or pair not in self.unusual]
        present = [pair for pair in pairs if pair not in self.absent]
        if not present:
            f, D = pairs[0]
            others = ", ".join(str(d) for d in self.dimensions if (f, d) not in self.absent)
            raise InputError(f"{self.name} has no f{f} at D = {D}. Choose from: {others}.")
        return list(dict.fromkeys(Member(str(f), self.dimension_of(f, D)) for f, D in present))

    def functions(self, words: list[str]) -> list[int]:
        if [word.lower() for word in words] in ([], ["all"]):
            return self.default_functions
        chosen: set[int] = set()
        for word in words:
            start, dash, end = word.partition("-")
            first, last = self._function(start), self._function(end if dash else start)
            if first > last:
                raise InputError(f"{word} runs backwards. Write {last}-{first}.")
            chosen.update(range(first, last + 1))
        return sorted(chosen)

    def _function(self, word: str) -> int:
        return as_whole(f"a function of {self.name}", word.strip().lstrip("fF"), 1, self.count)

    def check_dimension(self, word: str) -> int:
        number = parse_number(word)
        if number is None or number != int(number) or int(number) not in self.dimensions:
            raise InputError(
                f"dimension is {shown(word)}, which {self.name} does not define. {self._choices()}"
            )
        return int(number)

    def _listed_dimensions(self) -> str:
        if isinstance(self.dimensions, range):
            return f"{self.dimensions[0]} to {self.dimensions[-1]}"
        return ", ".join(map(str, self.dimensions))

    def _choices(self) -> str:
        return f"Choose from: {self._listed_dimensions()}."

    def contents(self) -> str:
        withdrawn = "".join(f" (f{function} only on request)" for function in self.withdrawn)
        return f"functions 1-{self.count}{withdrawn}; dimensions {self._listed_dimensions()}"
