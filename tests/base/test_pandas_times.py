from datetime import datetime

import pandas as pd
import pytest

from verifcore import InputError
from verifcore.base import values


def test_a_timestamp_becomes_a_plain_time_in_utc():
    found = values.time("valid", pd.Timestamp("2020-06-01 08:00", tz="Asia/Taipei"))
    assert type(found) is datetime and found == datetime(2020, 6, 1)


def test_a_missing_timestamp_is_refused():
    with pytest.raises(InputError, match="“NaT” is not a time"):
        values.time("valid", pd.NaT)
