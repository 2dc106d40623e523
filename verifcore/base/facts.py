"""What a note can tell code, whatever its words. Saved statistics hold these values, so never change one."""

from enum import StrEnum


class Fact(StrEnum):
    LEFT_OUT = "left_out"
    """The note names periods or runs that are not in the scores."""
    UNEQUAL_CELLS = "unequal_cells"
    """The scored cells differ so much in area that their number says little about an area."""
    UNEQUAL_MODEL_AREAS = "unequal_model_areas"
    """The models cover different areas, so a higher ETS_c need not be a better forecast."""
    FORECAST_AT_POINTS = "forecast_at_points"
    """A forecast is given only at points, so M counts those and not a model's domain."""
    NEAREST_AT_POINTS = "nearest_at_points"
    BILINEAR_AT_POINTS = "bilinear_at_points"
    """How a field was read at the scored points."""
    CLIMATOLOGY = "climatology"
    """The note says which archive the climatological frequencies were counted in."""
    READ_AS_TOTALS = "read_as_totals"
    """The records were taken for totals because their values build up, and not because anyone said so."""
    DIFFERENT_AMOUNTS = "different_amounts"
    """The files in the value `names` give different amounts for one period."""
