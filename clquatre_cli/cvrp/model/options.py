"""The choices that routing offers. Reading this needs no NumPy."""

from clquatre_cli.base.errors import InputError, shown
from clquatre_cli.base.values import as_choice, as_whole

DECODERS = ("sr1", "sr2", "real")
DEFAULT_DECODER = "sr1"
ROUNDINGS = ("nearest", "none")
DEFAULT_BUDGET = 50_000
DEFAULT_POPULATION = 50
MATRIX_LABELS = ("both", "top", "left", "none")
FREE = "free"
MAX_CUSTOMERS = 12_000  # the table of distances then takes 1.2 GB

# Stored runs are reused by their settings. Raise these when they give other plans.
DECODER_REVISION = 1
REFINEMENT_REVISION = 2


def as_rounding(value: object) -> str | None:
    return None if value is None else as_choice("rounding", value, ROUNDINGS)


def as_fleet(value: object) -> int | str | None:
    """A number of vehicles, FREE, or None for the instance's own rule."""
    if value is None:
        return None
    if str(value).strip().lower() == FREE:
        return FREE
    try:
        return as_whole("vehicles", value, 1, 10**9)
    except InputError:
        raise InputError(f"vehicles is {shown(value)}. Give a whole number, or free.") from None
