"""Finding an instance by name: a path, `CLQ_INSTANCES`, an example, the cache, or a download."""

import fnmatch
import os
from pathlib import Path

from clquatre_cli.base.errors import InputError, RunError, nearest_word, shown
from clquatre_cli.base.system.cache import cache_folder
from clquatre_cli.base.system.notes import note
from clquatre_cli.base.tabular.sheets import TABLE_ENDINGS
from clquatre_cli.cvrp.model.catalogue import Known, catalogue
from clquatre_cli.cvrp.model.instance import Instance
from clquatre_cli.cvrp.readers.stop_choices import StopChoices
from clquatre_cli.cvrp.readers.stops import read_stops
from clquatre_cli.cvrp.readers.terms import Terms
from clquatre_cli.cvrp.readers.vrp import read_vrp

MIRROR = "https://raw.githubusercontent.com/vidalt/CVRPLIB/34985dd200238b69b8eb18abb8e4b0f6fd8b9257"
EXAMPLES = Path(__file__).parents[1] / "examples"
TIMEOUT_SECONDS = 5


def load_instance(name: str, terms: Terms | None = None, folder: Path = Path()) -> Instance:
    return (terms or Terms()).applied_to(read_instance(name, StopChoices(), folder)[0])


def read_instance(name: str, choices: StopChoices, folder: Path = Path()) -> tuple[Instance, str]:
    """As its file has it, and the text of --explain."""
    path = locate(name, folder)
    if _holds_stops(path):
        return read_stops(path, choices)
    if not choices.is_plain:
        raise InputError(
            f"--distances, --depot and a table's layout are for a spreadsheet of stops, not {path}."
        )
    return read_vrp(path), f"{path} is read as a TSPLIB file."


def _holds_stops(path: Path) -> bool:
    """A TSPLIB file may have been saved as .csv or .txt too."""
    if path.suffix.lower() not in (*TABLE_ENDINGS, ".xls", ".ods", ".txt") or not path.is_file():
        return False
    with path.open("rb") as file:
        return b"_section" not in file.read(20_000).replace(b"\0", b"").lower()


def names_matching(pattern: str) -> list[str]:
    matches = fnmatch.filter(catalogue(), pattern.lower().removesuffix(".vrp"))
    return [catalogue()[key].name for key in matches]


def locate(name: str, folder: Path) -> Path:
    path = folder / os.path.expanduser(name)
    if os.path.exists(path):
        return path
    if os.path.isfile(f"{path}.vrp"):
        return Path(f"{path}.vrp")
    if Path(name).name != name:
        raise InputError(f"{path} does not exist. Give the path of a .vrp file or spreadsheet.")
    key, downloads = name.lower().removesuffix(".vrp"), cache_folder() / "instances"
    listed = [
        Path(entry) for entry in os.environ.get("CLQ_INSTANCES", "").split(os.pathsep) if entry
    ]
    for root in (*listed, EXAMPLES, downloads):
        for found in sorted(root.expanduser().rglob("*.[vV][rR][pP]")):
            if found.stem.lower() == key:
                return found
    if key not in catalogue():
        examples = [example.stem for example in sorted(EXAMPLES.glob("*.vrp"))]
        guess = nearest_word(key, [*(known.name for known in catalogue().values()), *examples])
        advice = f"Did you mean '{guess}'?" if guess else f"Give a path, or try {examples[0]}."
        raise InputError(f"{shown(name)} is neither a file nor a known instance. {advice}")
    return _download(catalogue()[key], downloads)


def _download(known: Known, downloads: Path) -> Path:
    import pooch

    file = f"{known.name}.vrp"
    place = f"put it in {downloads} or in a folder listed in CLQ_INSTANCES"
    if not known.sha256:
        raise InputError(f"{file} is not on the download mirror. Get it from CVRPLIB and {place}.")
    base = (os.environ.get("CLQ_INSTANCE_URL") or MIRROR).rstrip("/")
    url = f"{base}/{known.name.partition('-')[0]}/Instances/{file}"
    note(f"Downloading {url}")
    pooch.get_logger().setLevel("ERROR")
    downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)
    try:
        return Path(pooch.retrieve(url, known.sha256, file, downloads, downloader=downloader))
    except (OSError, ValueError) as error:
        raise RunError(
            f"cannot download {file}: {_cause(error)}. Get it from CVRPLIB or {url}, and {place}."
        ) from None


def _cause(error: Exception) -> str:
    if (response := getattr(error, "response", None)) is not None:
        return f"the server answered {response.status_code}"
    if not isinstance(error, OSError):
        return "its checksum is wrong"
    return error.strerror or "the connection failed or was cut"
