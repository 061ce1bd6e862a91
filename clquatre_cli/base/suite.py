"""What the tables and figures ask of a suite, so that none of them tests for its name."""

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

    def __init__(self, name: str) -> None:
        self.name = name

    def class_of(self, problem: str) -> str | None:
        return None

    def optimum(self, problem: str, dimension: int | None) -> float | None:
        return None
