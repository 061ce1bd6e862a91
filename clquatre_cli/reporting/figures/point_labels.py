"""Names beside the points of a map, placed so that none covers another."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from clquatre_cli.base.arrays import Floats

_LONGEST = 30  # characters
_FONT_SIZE = 6
_POINTS_PER_INCH = 72
_GAPS = (3, 9, 16, 24, 34, 46, 60, 76, 94, 114)  # from a point to its name, in typographic points
_DIRECTIONS = 16
_MARKER_ROOM, _MARGIN = 2.5, 0.6


def label_points(axes: Axes, points: Floats, names: Sequence[str]) -> None:
    """Each takes the nearest free place. A thin line leads to one that stands away from its point.

    Call it last, as it needs the figure's final layout.
    """
    figure = axes.get_figure(root=True)
    assert figure is not None
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    scale = _POINTS_PER_INCH / figure.dpi
    spots = axes.transData.transform(points) * scale
    frame = Bbox(axes.get_window_extent().get_points() * scale)
    taken = np.hstack((spots - _MARKER_ROOM, spots + _MARKER_ROOM))
    apart = np.linalg.norm(spots[:, None] - spots, axis=2)
    halo = [patheffects.withStroke(linewidth=1.5, foreground="white")]
    for i in np.argsort(np.sort(apart, axis=1)[:, :4].sum(axis=1), kind="stable"):  # crowded first
        name = names[i] if len(names[i]) <= _LONGEST else f"{names[i][:19]}…{names[i][-10:]}"
        place = tuple(points[i])
        text = axes.annotate(
            name,
            place,
            (0, 0),
            textcoords="offset points",
            fontsize=_FONT_SIZE,
            ha="center",
            va="center",
            path_effects=halo,
            zorder=5,
        )
        half = np.array(text.get_window_extent().size) * scale / 2 + _MARGIN
        for gap, offset in _offsets(half):
            box = np.hstack((spots[i] + offset - half, spots[i] + offset + half))
            covers = ((box[:2] < taken[:, 2:]) & (taken[:, :2] < box[2:])).all(axis=1).any()
            if not covers and frame.contains(*box[:2]) and frame.contains(*box[2:]):
                text.set_position(tuple(offset))
                taken = np.vstack((taken, box))
                if gap > _GAPS[0]:
                    line = {"arrowstyle": "-", "color": "0.45", "lw": 0.3, "shrinkA": 0}
                    edge = tuple(offset - np.clip(offset, -half, half))
                    axes.annotate("", place, edge, textcoords="offset points", arrowprops=line)
                break
        else:
            text.remove()


def _offsets(half: Floats) -> Iterator[tuple[float, Floats]]:
    """From a point to the middle of a name of twice this size, the nearest first."""
    for gap in _GAPS:
        for k in range(_DIRECTIONS):
            angle = 2 * math.pi * (k + 2) / _DIRECTIONS
            direction = np.array([math.cos(angle), math.sin(angle)])
            yield gap, direction / np.abs(direction).max() * (half + gap)
