"""Every figure is made here: for pyplot to show, or as a file, which needs no window."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING

from milp_contract.files.arguments import checked_suffix
from milp_contract.text.atomic import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps")
DOTS_PER_INCH, DOTS_IN_PRINT = 150, 300  # a vector file holds the densest layers as images


def check_picture_path(path: str | os.PathLike[str]) -> str:
    return checked_suffix(path, SUFFIXES)


def pyplot_figure(inches: tuple[float, float]) -> Figure:
    from matplotlib import pyplot

    from milp_contract.files.plots.printable_figure import PrintableFigure

    return pyplot.figure(figsize=inches, layout="constrained", FigureClass=PrintableFigure)


def save(path: str | os.PathLike[str], inches: tuple[float, float], draw: Callable[[Figure], object]) -> None:
    suffix = check_picture_path(path)
    from milp_contract.files.plots.printable_figure import PrintableFigure

    figure, picture = PrintableFigure(figsize=inches, layout="constrained"), io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # drawing may measure a text
        draw(figure)
    resolution = DOTS_IN_PRINT if suffix in (".svg", ".pdf", ".eps") else DOTS_PER_INCH
    figure.savefig(picture, format=suffix[1:], dpi=resolution, bbox_inches="tight")
    with replacing(path) as draft:
        draft.write_bytes(picture.getvalue())
