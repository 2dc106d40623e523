"""What all printed figures share: size, type, the footer, and the way to a file."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from threading import Lock
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Affine2D

from verifcore.export.names import text_width
from verifcore.figures.colours import COAST, Scale
from verifcore.i18n import _
from verifcore.paper import fonts
from verifcore.paper.footer import footer_lines, short
from verifcore.paper.subject import Subject

WIDTH = 7.1
"""Inches: the two columns of a journal's page."""
_DOTS_PER_INCH = 300
_NOTEBOOK_DOTS_PER_INCH = 130
_FOOTER_POINTS = 6.5
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "font.size": 8,
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "grid.color": "#e2e5e9",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "svg.hashsalt": "verifcore",
}
_WITHOUT_DATE: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
_DRAWING = Lock()
"""Matplotlib's settings are global, and the dashboard's visitors are threads."""


class Sheet(Figure):
    def _repr_png_(self) -> bytes:
        """Without this, a notebook shows a figure only after pyplot has been used."""
        self.savefig(file := io.BytesIO(), format="png", dpi=_NOTEBOOK_DOTS_PER_INCH)
        return file.getvalue()


@contextmanager
def drawing(subject: Subject) -> Iterator[None]:
    """Make and save figures inside this block."""
    with _DRAWING, matplotlib.rc_context():
        matplotlib.rcdefaults()
        families, incomplete = fonts.families(subject.words), fonts.caution(subject.words)
        chosen: dict[Any, Any] = {
            "font.family": families,
            # Journals ask for TrueType, as which Matplotlib cannot embed the usual Chinese fonts.
            "pdf.fonttype": 42 if families == [fonts.WESTERN] else 3,
            # Outlines look the same everywhere; as text, the viewer's fonts may have what ours lack.
            "svg.fonttype": "none" if incomplete else "path",
        }
        matplotlib.rcParams.update(_STYLE | chosen)
        if incomplete:
            warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def sheet(
    subject: Subject,
    width: float,
    height: float,
    *stated: object,
    period: object = None,
    arranged: bool = True,
) -> tuple[Figure, float]:
    """A figure of that size above a footer that says what it shows, and the footer's height in inches."""
    lines = footer_lines(subject, int(width * 72 / (0.58 * _FOOTER_POINTS)), *stated, period=period)
    synthetic = bool(subject.result.attrs["synthetic"])
    line = _FOOTER_POINTS * 1.4 / 72
    footer = line * (len(lines) + synthetic) + 0.08
    figure = Sheet((width, height + footer))
    if arranged:
        share = footer / (height + footer)
        figure.set_layout_engine(ConstrainedLayoutEngine(rect=(0, share, 1, 1 - share)))
    # Unlike dpi_scale_trans, this moves along when the figure is saved with a tight box, as notebooks do.
    inches = Affine2D().scale(1 / width, 1 / (height + footer)) + figure.transFigure
    place: dict[str, Any] = {"transform": inches, "size": _FOOTER_POINTS}
    for number, text in enumerate(reversed(lines)):
        figure.text(0.06, 0.06 + number * line, text, color="#555d68", **place)
    if synthetic:
        figure.text(
            0.06, 0.06 + len(lines) * line, _("Synthetic data"), color="#b45309", weight="bold", **place
        )
    return figure, footer


def saved(figure: Figure, kind: str) -> bytes:
    # Laid out once for all formats. Left to savefig, that would cost a trial drawing too.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    file = io.BytesIO()
    figure.savefig(file, format=kind, dpi=_DOTS_PER_INCH, metadata=_WITHOUT_DATE[kind])
    return file.getvalue()


def title(axes: Axes, number: int, text: str, inches: float = WIDTH) -> None:
    """A title too long for its panel is set smaller before it is cut."""
    size = 8.5 if text_width(text) + 4 <= inches * 13 else 6.5
    text = short(text, max(int(inches * 115 / size) - 4, 8))
    axes.set_title(f"({chr(ord('a') + number % 26)}) {text}", y=1, color=COAST, size=size)


def legend(place: Figure | Axes, entries: Sequence[tuple[Any, str]], **settings: Any) -> Artist:
    # Matplotlib leaves out a name that begins with an underscore.
    names = [f" {name}" if name.startswith("_") else name for _handle, name in entries]
    return place.legend([handle for handle, _name in entries], names, **settings)


def colour_bar(figure: Any, scale: Scale, **place: Any) -> Colorbar:
    colours = ListedColormap(scale.palette)
    key = ScalarMappable(BoundaryNorm(scale.steps, colours.N, extend="both"), colours)
    bar = figure.colorbar(key, extendfrac="auto", **place)
    bar.set_ticks(list(scale.steps), labels=[f"{step:g}" for step in scale.steps])
    bar.ax.tick_params(length=2, pad=2)
    return bar


def columns_for(names: Sequence[str], width: float = WIDTH) -> int:
    """How many legend entries fit side by side."""
    widths = [0.55 + 0.06 * text_width(name) for name in names]
    fits = (n for n in range(len(names), 1, -1) if sum(map(max, np.array_split(widths, n))) <= width)
    return next(fits, 1)
