"""A figure whose files a publisher takes. Importing this loads matplotlib."""

import warnings
from typing import Any

import matplotlib
from matplotlib.figure import Figure

TRUE_TYPE = 42  # matplotlib's default is Type 3, which many journals refuse. SVG has outlines, and needs no font


class PrintableFigure(Figure):
    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context({"pdf.fonttype": TRUE_TYPE, "ps.fonttype": TRUE_TYPE}), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # the picture shows a box for it
            super().savefig(*arguments, **options)
