"""Known results, saved in one of the layouts that researchers use."""

import math
import statistics
from dataclasses import dataclass, field

from driving import clq
from saving import Case, StoppedError, save, with_surroundings

from clquatre_cli.base.errors import InputError
from clquatre_cli.commands.compare import compare
from clquatre_cli.commands.options import LAYOUT_KEYWORDS
from clquatre_cli.reporting.readers.hints import checked_hints
from clquatre_cli.reporting.readers.sources import find_results

ALGORITHMS = [
    ["DE", "PSO", "GWO", "jSO"],
    ["Ant", "Bee", "Cod", "Doe"],
    ["Ours", "v2 (new)", "Base-1", "Möwe"],
]
PROBLEMS = [["F1", "F2", "F3", "F4", "F5"], ["Sphere", "Ackley", "Levy", "Rastrigin", "Step"]]
# The usual names, and names that the reader does not know.
NAMES = {
    "algorithm": (["algorithm", "Method", "ALGO", "Optimizer"], ["Verfahren", "contender", "who"]),
    "problem": (["problem", "Function", "Instance", "func_id"], ["Aufgabe", "case", "landscape"]),
    "run": (["run", "Trial", "Run No."], ["Lauf", "attempt"]),
    "error": (["error", "Final error", "Best fitness"], ["Ergebnis", "outcome", "y_end"]),
    "mean": (["mean", "Mean", "Avg"], ["Mittel", "mu"]),
    "std": (["std", "Std", "SD"], ["Streuung", "sigma"]),
    "total": (["Average", "Mean"], ["Gesamt", "Overall", "All"]),
    "size": (["pop size", "Population"], ["NP", "Schwarm", "vars"]),
    "optimum": (["Optimum", "f*"], ["Ziel", "bias"]),
    "seconds": (["time", "Seconds"], ["Dauer", "wall"]),
    "measure": (["IndicatorName"], ["what", "Kennzahl"]),
}


@dataclass
class Study:
    rng: object
    errors: dict  # by algorithm and problem
    names: dict
    is_ordinary: bool
    columns: dict = field(default_factory=dict)  # for --columns
    options: list = field(default_factory=list)
    header_rows: int = 1
    closing_rows: int = 0
    holds_means: bool = False

    def __post_init__(self):
        self.algorithms = list(dict.fromkeys(a for a, _ in self.errors))
        self.problems = list(dict.fromkeys(p for _, p in self.errors))
        self.runs = range(len(next(iter(self.errors.values()))))

    def maybe(self, chance=0.25):
        return self.rng.random() < chance

    def name(self, role):
        """Of a column that has this role."""
        self.columns[role] = self.names[role]
        return self.names[role]

    def side(self, name):
        self.options += ["--ignore", name]
        return name

    def figure(self, statistic, algorithm, problem):
        summary = statistics.fmean if statistic == "mean" else statistics.stdev
        return round(summary(self.errors[algorithm, problem]), 4)


def new_study(rng):
    algorithms = rng.choice(ALGORITHMS)[: rng.randint(2, 4)]
    problems, runs = rng.choice(PROBLEMS)[: rng.randint(3, 5)], rng.randint(4, 8)
    errors = {}
    for problem in problems:
        scale = 10 ** rng.uniform(0, 3)
        for algorithm in algorithms:
            centre = scale * rng.uniform(1, 3)
            errors[algorithm, problem] = [
                round(centre * rng.uniform(0.7, 1.3), 4) for _ in range(runs)
            ]
    is_usual = rng.random() < 0.5
    names = {
        role: rng.choice(own[not is_usual and rng.random() < 0.5]) for role, own in NAMES.items()
    }
    return Study(rng, errors, names, is_usual)


def table(study, records, keys=0):
    """Rows from dictionaries. The columns after the first `keys` may be in any order."""
    header = list(records[0])
    if keys == 0 and study.maybe():
        study.rng.shuffle(header)
    rows = [[record.get(name, "") for name in header] for record in records]
    if study.maybe(0.15):  # pandas' index
        return [["", *header], *([k, *row] for k, row in enumerate(rows))]
    return [header, *rows]


def long_runs(s):
    is_numbered, has_time, has_size = s.maybe(0.8), s.maybe(), s.maybe()
    records = []
    for (algorithm, problem), errors in s.errors.items():
        for run, error in enumerate(errors, 1):
            record = {s.name("algorithm"): algorithm, s.name("problem"): problem}
            record |= {s.name("run"): run} if is_numbered else {}
            record[s.name("error")] = error
            record |= {s.names["seconds"]: s.rng.uniform(1, 9)} if has_time else {}
            record |= {s.names["size"]: 50} if has_size else {}
            records.append(record)
    if s.maybe(0.2):  # as jMetalPy writes two measures
        measure, s.is_ordinary = s.names["measure"], False
        times = [r | {s.names["error"]: s.rng.uniform(1, 9), measure: "Time"} for r in records]
        records = [r | {measure: "Miss"} for r in records] + times
        s.options += ["--where", f"{measure}=Miss"]
    if s.maybe():
        s.rng.shuffle(records)
    return {"Sheet1": table(s, records)}


def runs_by_algorithm(s):
    is_numbered = s.maybe(0.7)
    size = s.maybe() and s.side(s.names["size"])
    records = []
    for problem in s.problems:
        for run in s.runs:
            record = {s.name("problem"): problem} | (
                {s.name("run"): run + 1} if is_numbered else {}
            )
            record |= {size: 50} if size else {}
            records.append(record | {a: s.errors[a, problem][run] for a in s.algorithms})
    if s.maybe():  # merged cells
        for k, record in enumerate(records):
            record[s.names["problem"]] *= k % len(s.runs) == 0
    s.columns["algorithm"] = "*"
    return {"Sheet1": table(s, records, keys=1)}


def runs_across(s):
    pattern, has_mean = s.rng.choice(["Run {}", "run_{}", "{}"]), s.maybe()
    records = []
    for (algorithm, problem), errors in s.errors.items():
        record = {s.name("algorithm"): algorithm, s.name("problem"): problem}
        record |= {pattern.format(run): error for run, error in enumerate(errors, 1)}
        records.append(
            record | ({s.names["mean"]: s.figure("mean", algorithm, problem)} if has_mean else {})
        )
    if has_mean:
        s.side(s.names["mean"])
    s.columns["run"] = "*"
    return {"Sheet1": table(s, records, keys=1)}


def sheet_for_each_algorithm(s):
    sheets, s.closing_rows = {}, int(s.maybe())
    for algorithm in s.algorithms:
        rows = [[run + 1, *(s.errors[algorithm, p][run] for p in s.problems)] for run in s.runs]
        means = [s.names["total"], *(s.figure("mean", algorithm, p) for p in s.problems)]
        sheets[algorithm] = [[s.name("run"), *s.problems], *rows, *[means] * s.closing_rows]
    s.columns["problem"] = "*"
    s.is_ordinary &= s.problems[0] == "F1"
    return sheets


def long_means(s):
    s.holds_means = True
    records = [
        {s.name("algorithm"): a, s.name("problem"): p}
        | {s.name(statistic): s.figure(statistic, a, p) for statistic in ("mean", "std")}
        for a, p in s.errors
    ]
    return {"Sheet1": table(s, records)}


def printed_means(s):
    """A row for each problem, with the columns and the closing rows of a paper."""
    s.holds_means, s.columns["algorithm"] = True, "*"
    style = s.rng.choice(["plain", "{} ± {}", "{} ({})", "{a}_{s}", "{s}_{a}", "{a} ({s})"])
    sides = [name for name in ("size", "optimum") if s.maybe(0.2)]
    records, has_delta = [], s.maybe()
    for k, problem in enumerate(s.problems):
        record = {s.name("problem"): problem}
        record |= {s.names[name]: 50 if name == "size" else 100 * k for name in sides}
        for a in s.algorithms:
            figures = {statistic: s.figure(statistic, a, problem) for statistic in ("mean", "std")}
            if "{a}" in style:
                record |= {style.format(a=a, s=s.names[name]): v for name, v in figures.items()}
            else:
                record[a] = figures["mean"] if style == "plain" else style.format(*figures.values())
        if style == "plain" and has_delta:
            record["delta"] = round(record[s.algorithms[0]] - record[s.algorithms[1]], 4)
        records.append(record)
    if style == "plain" and has_delta:
        s.side("delta")
        s.is_ordinary = False
    if "{a}" in style:
        s.columns |= {name: style.format(a="*", s=s.names[name]) for name in ("mean", "std")}
    for name in sides:
        s.side(s.names[name])
    if style == "plain" and s.maybe(0.4):
        means = {a: statistics.fmean(record[a] for record in records) for a in s.algorithms}
        records.append({s.names["problem"]: s.names["total"], **means})
        s.closing_rows = 1
    return {"Sheet1": table(s, records, keys=1)}


def two_header_rows(s):
    s.holds_means, s.header_rows = True, 2
    pairs = [(a, statistic) for a in s.algorithms for statistic in ("mean", "std")]
    is_turned = s.maybe(0.3)  # the statistic stands above the algorithm
    if is_turned:
        pairs.sort(key=lambda pair: pair[1])
    levels = [[a for a, _ in pairs], [s.names[statistic] for _, statistic in pairs]]
    upper, lower = levels[::-1] if is_turned else levels
    if s.maybe(0.6):  # merged cells
        upper = [name * (name not in upper[:k]) for k, name in enumerate(upper)]
    corner = [s.name("problem"), ""][:: s.rng.choice([1, -1])]
    rows = [[p, *(s.figure(statistic, a, p) for a, statistic in pairs)] for p in s.problems]
    s.columns |= {"algorithm": f"*{1 + is_turned}", "statistic": f"*{2 - is_turned}"}
    s.columns |= {name: s.names[name] for name in ("mean", "std")}
    return {"Sheet1": [[corner[0], *upper], [corner[1], *lower], *rows]}


def stacked_means(s):
    s.holds_means = True
    rows = [
        [
            p if statistic == "mean" else "",
            s.name(statistic),
            *(s.figure(statistic, a, p) for a in s.algorithms),
        ]
        for p in s.problems
        for statistic in ("mean", "std")
    ]
    s.columns |= {"algorithm": "*", "statistic": "#2"}
    return {"Sheet1": [[s.name("problem"), s.rng.choice(["", "Criteria"]), *s.algorithms], *rows]}


SHAPES = [
    long_runs,
    runs_by_algorithm,
    runs_across,
    sheet_for_each_algorithm,
    long_means,
    printed_means,
    printed_means,
    two_header_rows,
    stacked_means,
]


def results_case(rng):
    study = new_study(rng)
    sheets = rng.choice(SHAPES)(study)
    last = len(next(iter(sheets.values())))
    state = rng.getstate()
    for name, rows in sheets.items():
        rng.setstate(state)  # all sheets alike
        sheets[name], header = with_surroundings(rng, rows, study.header_rows)
    stated = ["--header", header, "--columns", ",".join(map("=".join, study.columns.items()))]
    if study.closing_rows:
        stated += ["--ignore-rows", str(int(header.partition("-")[0]) + last - 1)]
    if study.maybe(0.1):
        sheets["About"] = [["Made for the second draft"]]
    path = save(rng, "saved", sheets)

    def read(options):
        given = compare.make_context("compare", [path, *options]).params
        try:
            hints = checked_hints(**{key: given[key] for key in (*LAYOUT_KEYWORDS, "maximize")})
            (results,) = find_results(given["paths"], hints)
        except InputError as error:
            raise StoppedError(str(error)) from None
        return is_true(study, results)

    def explain(options):
        return clq("compare", path, *options, "--explain").stdout

    return Case(read, explain, [*stated, *study.options], study.is_ordinary)


def is_true(study, results):
    if study.holds_means:
        found = {key: [own.mean] for key, own in results.reported.items()}
        truth = {key: [study.figure("mean", *key)] for key in study.errors}
    else:
        found = {key: [run.value for run in runs] for key, runs in results.samples.items()}
        truth = study.errors
    found = {(a, p.name.lower().removeprefix("f")): own for (a, p), own in found.items()}
    truth = {(a, p.lower().removeprefix("f")): own for (a, p), own in truth.items()}
    return (
        not results.maximize
        and found.keys() == truth.keys()
        and len(results.samples) + len(results.reported) == len(truth)
        and all(len(found[key]) == len(own) for key, own in truth.items())
        and all(
            math.isclose(a, b, abs_tol=1e-4)
            for key, own in truth.items()
            for a, b in zip(sorted(found[key]), sorted(own), strict=True)
        )
    )
