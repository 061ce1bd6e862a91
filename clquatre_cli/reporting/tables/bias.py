"""The tables of the centre-bias test."""

from clquatre_cli.reporting.stats.bias import THRESHOLD, Bias
from clquatre_cli.reporting.tables.table import Table, number

METHOD = (
    "Each ratio is the mean error with the optimum moved by a tenth of the range, over that with "
    f"it in place; errors are floored at 1e-8. A geometric mean above {THRESHOLD} means centre "
    "bias (Kudela 2022). An algorithm that solves both versions scores 1."
)


def verdict(bias: Bias) -> str:
    return "biased to the centre" if bias.is_biased else "not biased to the centre"


def ratio_table(bias: Bias) -> Table:
    rows = [
        [name, *map(number, pair), f"{bias.ratios[name]:.3g}"] for name, pair in bias.errors.items()
    ]
    conclusion = f"{bias.label} is {verdict(bias)}: the geometric mean is {bias.ratio:.3g}."
    header = ["Function", "Mean error", "Shifted", "Ratio"]
    return Table(f"{bias.label}: centre bias", header, rows, [METHOD, conclusion])


def verdict_table(biases: list[Bias]) -> Table:
    rows = [[bias.label, verdict(bias), f"{bias.ratio:.3g}"] for bias in biases]
    return Table("Centre bias", ["Algorithm", "Verdict", "Ratio"], rows, [METHOD], text_columns=2)
