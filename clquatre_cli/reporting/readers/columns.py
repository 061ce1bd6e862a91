"""What each column of a table of results holds, told by its name or by --columns."""

import functools
import re
from collections.abc import Mapping

from clquatre_cli.base.errors import InputError, listed, shown, suggestion
from clquatre_cli.base.tabular.grid import CERTAIN, Grid
from clquatre_cli.base.values import label_key

ACROSS, NOWHERE = "*", "none"  # in --columns: the remaining columns' names, and no column
# Each role's names. A later one counts only where no earlier one is present.
_NAMES = {
    role: names.split()
    for role, names in {
        "algorithm": "algorithm algo alg optimizer optimiser method solver algorithms methods "
        "algorithmname algname 算法 方法 演算法 アルゴリズム 手法 알고리즘 алгоритм метод",
        "problem": "problem function func instance fn fun fid f functions problems functionid "
        "funcid funcnum functionno functionname problemname testfunction benchmark 函数 函數 问题 "
        "関数 함수 функция задача",
        "error": "error err finalerror besterror errorvalue errors 误差 誤差 오차 ошибка",
        "best": "best fitness bestfitness finalfitness fbest bestf bestvalue bestsofar value "
        "objective objectivevalue fval result score cost min 最优值 适应度",
        "run": "run trial rep repetition repeat replicate runid runno runnumber trialid 运行 試行 "
        "실행 запуск",
        "seed": "seed",
        "suite": "suite",
        "dimension": "dimension dimensions dim dims d 维度 维数 次元 차원 размерность",
        "evaluations": "evaluations budget evals nfev maxfes fes nfe fe evaluation",
        "checkpoint": "checkpoint milestone iteration iter generation gen epoch step",
        "rounding": "rounding",
        "feasible": "feasible",
        "violation": "violation maxcv",
        "seconds": "seconds time runtime times elapsed",
        "search_cost": "searchcost",
        "design": "design",
        "solved_at": "solvedat",
        "mean": "mean average avg ave meanerror meanfitness meanstd meansd 均值 平均值 平均 평균 "
        "среднее",
        "std": "std sd stdev stddev standarddeviation deviation 标准差 標準偏差 표준편차",
        "median": "median",
        "worst": "worst max",
        "runs": "runs nruns numruns trials",
        "statistic": "statistic stat metric measure criteria index",
    }.items()
}
STATISTICS = ("mean", "std", "best", "median", "worst")
_ROLE_OF = {name: role for role, names in _NAMES.items() for name in names}


@functools.lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", label_key(name))


def role_of(name: str) -> str | None:
    return _ROLE_OF.get(_key(name))


def parse_columns(given: str | Mapping[str, str] | None) -> dict[str, str]:
    """From `algorithm=Method,problem=Fn`. A column's name may hold a comma."""
    if isinstance(given, str):
        pairs = [part.partition("=") for part in re.split(r",(?=[^,=]+=)", given)]
    else:
        pairs = [(str(role), "=", str(name)) for role, name in (given or {}).items()]
    columns: dict[str, str] = {}
    for word, _, name in pairs:
        if not name.strip():
            raise InputError(f"--columns has {shown(word)}. Write role=Name, as in problem=Fn.")
        if not (role := role_of(word)):
            raise InputError(f"--columns has the role {shown(word)}. {suggestion(word, _NAMES)}")
        if role in columns:
            raise InputError(f"--columns gives `{role}` twice. Remove one.")
        columns[role] = name.strip()
    return columns


def header_score(cells: list[str], given: Mapping[str, str]) -> int:
    named = {label_key(name): role for role, name in given.items()}
    roles = {named.get(label_key(cell)) or role_of(cell) for cell in cells if cell} - {None}
    complete = {"algorithm", "problem"} <= roles and roles & {"error", "best", "mean"}
    return CERTAIN if complete else len(roles)


def refusal(grid: Grid, cause: str, option: str) -> InputError:
    names = [shown(name) for name in grid.header[: grid.width]]
    return InputError(
        f"{grid.sheet.at(grid.line)}: {cause} Its columns are {listed(names, 12)}. Say which is "
        f"which, as in --columns {option}."
    )


def place_columns(grid: Grid, header: list[str], given: Mapping[str, str]) -> dict[str, int]:
    """The index of each role's column."""
    columns = {
        role: _named_column(grid, header, role, name)
        for role, name in given.items()
        if name != ACROSS and name.lower() != NOWHERE
    }
    if len(set(columns.values())) < len(columns):
        raise InputError("--columns gives one column two roles. Remove one.")
    keys = [None if i in columns.values() else _key(name) for i, name in enumerate(header)]
    named_values = columns.keys() & {"error", "best"} and "mean" not in given
    for role, names in _NAMES.items():
        present = [name for name in names if name in keys]
        if role in given or not present or (named_values and role in ("error", "best")):
            continue
        if keys.count(present[0]) > 1 or present[:2] == ["problem", "function"]:
            raise refusal(
                grid, f"two columns give `{role}`.", f"{role}=#{keys.index(present[0]) + 1}"
            )
        columns[role] = keys.index(present[0])
    return columns


def _named_column(grid: Grid, header: list[str], role: str, name: str) -> int:
    exact = [i for i, own in enumerate(header) if own == name]
    found = exact or [i for i, own in enumerate(header) if label_key(own) == label_key(name)]
    if len(found) == 1:
        return found[0]
    if re.fullmatch(r"#[1-9]\d{0,4}", name) and int(name[1:]) <= len(header):
        return int(name[1:]) - 1
    cause = f"--columns names {shown(name)}, which {len(found) or 'none'} of the columns have."
    raise refusal(grid, cause, f"{role}=NAME, or {role}=#2 for the second")
