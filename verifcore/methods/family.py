"""How a family of statistics is declared. Nothing here imports NumPy, so that `--help` stays instant."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

from verifcore.glossary import Term
from verifcore.i18n import Message

if TYPE_CHECKING:
    import xarray as xr

    from verifcore.methods.blocks import Blocks
    from verifcore.methods.sample import Sample

Arrays = dict[str, Any]
Dims = tuple[str, ...]
BY_MODEL = ("model",)
BY_THRESHOLD = ("model", "threshold")
BY_ENSEMBLE = ("ensemble",)
FORECAST_DIMS = frozenset(BY_MODEL + BY_ENSEMBLE)
EVENT_RULES = (">=", ">")


@dataclass(frozen=True)
class Option:
    """A flag, a key of the case file and a keyword of `verify`. Results state it, and resuming checks it."""

    name: str
    about: Message
    parse: Callable[[str, Any], Any]
    """From the option's name and what the user gave, to a value that can be hashed and written as TOML."""
    default: Any = None
    choices: tuple[str, ...] = ()
    example: str = "…"
    label: Message | None = None
    """Of its widget, whose help is then `about`."""
    choice_labels: tuple[Message, ...] = ()
    names: str = ""
    """Whether its value names a "model" or a "file". The page then offers a list."""


@dataclass(frozen=True)
class Axis:
    """A dimension of the family's own, numbered in whole numbers."""

    name: str
    long_name: str
    option: str
    """The option that lists its values, once `prepare` has made it definite."""
    most: int = 1000
    shown_as: str = ""
    """A detail along the axis that readers see in place of the numbers, such as a window's size in km."""
    of_names: bool = False
    """It holds names in any order, in place of rising numbers."""


@dataclass(frozen=True)
class Quantity:
    name: str
    long_name: str
    dims: Dims = BY_THRESHOLD
    units: str = ""


@dataclass(frozen=True)
class Statistic(Quantity):
    """What is kept of each slot. Results hold it as `case_NAME`."""

    summed: bool = True
    """Slots are pooled by adding it. Otherwise each slot's value stands alone."""
    whole: bool = False
    signed: bool = False
    shown: bool = False
    """Results hold its sum too, under its own name."""


@dataclass(frozen=True)
class Total(Quantity):
    """Kept for each gauge or cell, and so only as a running total over the slots. Results hold it as `place_NAME`."""

    whole: bool = False


@dataclass(frozen=True)
class Score:
    """Worked out from sums, so it has intervals and paired differences."""

    name: str
    term: Term
    dims: Dims = BY_THRESHOLD
    units: str = ""
    compared: bool = True
    """Whether it says anything about a model, as the observed rate does not."""
    two_sided: bool = False
    """It can lie on either side of its perfect value: 1 for a ratio, 0 for a difference."""
    needs_like_domains: bool = False
    """It cannot rank models that cover different areas."""
    averaged: bool = False
    """Results hold the mean of the slots' own scores too."""
    paired: bool = False
    """Tables list its differences between models."""

    @property
    def by_threshold(self) -> bool:
        return "threshold" in self.dims

    @property
    def in_menu(self) -> bool:
        """Whether Compare can show it."""
        return self.compared and set(self.dims) <= {"model", "threshold", "window"}


@dataclass(frozen=True)
class Table:
    """Rows for JSON, CSV and the terminal. Families that give the same name share a table."""

    name: str
    dims: Dims
    columns: tuple[str, ...]
    headings: Mapping[str, str | Message] = field(default_factory=dict)
    """The columns that the terminal shows."""
    prefix: str = ""
    """The columns' variables have this before their names."""
    written: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    """For columns whose numbers stand for something else, such as a flag or a reason."""
    only_with: str = ""
    """Rows in which this column is undefined are left out."""
    summarises: str = ""
    """The name of a table by slot. The terminal shows that one for one slot, and this one for several."""
    long: bool = False
    """It would add too many columns to the CSV file, so only JSON has it."""


def _nothing(sample: "Sample") -> Arrays:
    return {}


@dataclass(frozen=True, eq=False)
class Family:
    name: str
    title: Message
    statistics: tuple[Statistic, ...] = ()
    measure: Callable[["Sample"], Arrays] = _nothing
    """One forecast's statistics for one slot, without the model's dimension. What it leaves out is 0, or NaN
    if it is not summed."""
    scores: tuple[Score, ...] = ()
    score: Callable[[Arrays, Arrays], Arrays] | None = None
    """From the summed statistics, which may have leading axes of their own, and the result's coordinates."""
    totals: tuple[Total, ...] = ()
    tally: Callable[["Sample"], Arrays] | None = None
    """The little that `add` needs of one forecast, as it may be sent from another machine."""
    add: Callable[[Arrays, Arrays], None] | None = None
    """Adds a tally to one model's totals, whose last axis has the sample's points in order.
    The totals that are not by model are passed with the first model only."""
    options: tuple[Option, ...] = ()
    axes: tuple[Axis, ...] = ()
    prepare: Callable[["Sample"], dict[str, Any]] | None = None
    """Options made definite for the data, from the first slot that can be read."""
    details: tuple[Quantity, ...] = ()
    describe: Callable[[Arrays, Arrays], Arrays] | None = None
    """The details, which need no interval: from the pooled statistics and scores, and the coordinates."""
    by_block: Callable[["Sample", "Blocks"], Arrays] | None = None
    """What `score` needs, for each spatial block. Without it, each block's points are measured alone."""
    notes: Callable[["xr.Dataset"], list[Message]] | None = None
    conventions: Callable[["xr.Dataset"], list[Message]] | None = None
    verdict: Callable[["xr.Dataset", str], list[Message]] | None = None
    """What the family says of one model, in sentences."""
    at_focus: bool = False
    """It measures at the focus threshold, which is then `options["focus"]` and counts for resuming."""
    tables: tuple[Table, ...] = ()
    """Without any, the scores make one table under the family's name."""
    by_option: bool = False
    """It runs whenever one of its options is set, and `methods` does not name it."""
    of_members: bool = False
    """It runs whenever there is an ensemble, and measures its members. "ensemble" takes the place of "model"."""
    without_events: bool = False
    """It uses none of the run's thresholds, so it can run beside an office's way of counting events."""


@dataclass(frozen=True)
class Deferred:
    """A function whose module is imported only when it is first called."""

    module: str
    name: str

    def __call__(self, *arguments: Any) -> Any:
        return getattr(import_module(self.module), self.name)(*arguments)
