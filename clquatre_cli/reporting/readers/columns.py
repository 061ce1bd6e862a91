"""The roles that a column of results can have, and their usual names."""

import re
from collections.abc import Mapping

from clquatre_cli.base.tabular.grid import CERTAIN
from clquatre_cli.base.tabular.roles import Vocabulary, name_key, word_spans
from clquatre_cli.base.values import label_key

VOCABULARY = Vocabulary(
    {
        "algorithm": "algorithm algo alg optimizer optimiser method solver algorithms methods "
        "algorithmname algname 算法 方法 演算法 アルゴリズム 手法 알고리즘 алгоритм метод",
        "problem": "problem function func instance fn fun fid f functions problems functionid "
        "funcid funcnum functionno functionname problemname testfunction benchmark dataset "
        "函数 函數 问题 "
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
        "variant": "variant",
        "half_digit": "halfdigit",
    }
)
role_of = VOCABULARY.role_of
STATISTICS = ("mean", "std", "best", "median", "worst")
VALUE_ROLES = ("error", *STATISTICS)
NAMING_ROLES = ("algorithm", "problem", "suite", "dimension", "variant")
# What a header's labels can be. In --columns, `*` is the header and `*2` its second row.
HEADING_ROLES = ("algorithm", "problem", "run", "dimension", "statistic")
ACROSS = "*"
_MOST_WORDS_OF_A_STATISTIC = 2
_OTHER_STATISTICS = {"best": "best", "min": "best", "minimum": "best", "maximum": "worst"}


def header_score(cells: list[str], given: Mapping[str, str]) -> int:
    named = {label_key(name): role for role, name in given.items()}
    roles = {named.get(label_key(cell)) or role_of(cell) for cell in cells if cell} - {None}
    complete = {"algorithm", "problem"} <= roles and roles & {"error", "best", "mean"}
    return CERTAIN if complete else len(roles)


def statistic_of(name: str) -> str | None:
    """Unlike the role `best`, the statistic does not go by names such as Fitness."""
    role = role_of(name)
    if role in STATISTICS and role != "best":
        return role
    return _OTHER_STATISTICS.get(name_key(name))


def split_statistic(name: str) -> tuple[str, str] | None:
    """`Mean_Ant`, `Ant (std)` and `AntStdDev` as the statistic, and what it is of."""
    spans = word_spans(name)
    for count in range(min(_MOST_WORDS_OF_A_STATISTIC, len(spans) - 1), 0, -1):
        start, end = spans[-count][0], spans[count - 1][1]
        for word, rest in ((name[start:], name[:start]), (name[:end], name[end:])):
            statistic = statistic_of(re.sub(r"[()\[\]]", "", word))
            if statistic:
                return statistic, _without_joints(rest)
    return None


def _without_joints(text: str) -> str:
    text = text.strip(" _.:/|-±").rstrip("([").lstrip(")]").strip(" _.:/|-")
    return text[1:-1] if text[0] in "([" and text[-1] in ")]" else text
