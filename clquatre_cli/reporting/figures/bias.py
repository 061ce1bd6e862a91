"""The picture of the centre-bias test."""

from clquatre_cli.reporting.figures.style import Drawing, line_style, page, scale_y
from clquatre_cli.reporting.stats.bias import Bias
from clquatre_cli.reporting.tables.bias import verdict


def bias_drawing(bias: Bias) -> Drawing:
    title = f"{bias.label} is {verdict(bias)} (ratio {bias.ratio:.3g})"
    figure, (axes,) = page(title, 1, [], panel_inches=1.4)
    plain, shifted = zip(*bias.errors.values(), strict=True)
    places = range(len(plain))
    axes.vlines(places, plain, shifted, color="0.7", linewidth=1.2)
    axes.plot(places, shifted, label="shifted", **line_style(2, linestyle="", markersize=8))
    axes.plot(
        places, plain, label="optimum in place", **line_style(0, linestyle="", markersize=4.5)
    )
    figure.legend(loc="outside lower center", ncols=2)
    axes.set_xticks(places, list(bias.errors))
    axes.set_ylabel("mean error")
    scale_y(axes, min(*plain, *shifted), max(*plain, *shifted))
    caption = "A long line up to the triangle means that the error rose once the optimum was moved."
    return Drawing(f"bias-{bias.label}", caption, figure)
