import json

import pytest

from tests.read.builders import source
from verifcore.base.period import Period
from verifcore.base.typed_time import parse_time
from verifcore.errors import InputError
from verifcore.fields.summary import summarise


def test_every_inspection_agrees_with_the_expected_values(real_data):
    expected = real_data.parent / "expected.json"
    if not expected.is_file():
        pytest.skip("the expected values do not lie beside the real data")
    cases = [case for case in json.loads(expected.read_text()) if case["name"].startswith("read-")]
    assert cases
    for case in cases:
        _, path, *flags = case["args"]
        given = dict(zip(flags, [*flags[1:], True], strict=False))
        path, _, variable = path.partition("::")
        options = {"units": given.get("--units"), "run_total": given.get("--run-total")}
        opened = source(real_data, path, variable=variable or None, **options)
        end = parse_time(given["--valid"]) if "--valid" in given else None
        summary = summarise(opened, opened.field(opened.choose(end, float(given.get("--hours", 0)) or None)))
        assert {key: summary[key] for key in case["expect"]} == pytest.approx(case["expect"], abs=1e-3), path


@pytest.mark.parametrize(
    ("path", "end", "hours", "reason"),
    [
        ("formats/mercator_sample.nc", "2005-08-28T21:00", 6, "moving nest"),
        ("us-2005/ST2ml200508070*", "2005-08-07T12:00", 12, "2005-08-07 09:00 – 2005-08-07 12:00"),
    ],
)
def test_refusals(real_data, path, end, hours, reason):
    with pytest.raises(InputError, match=reason):
        source(real_data, path).field(Period(parse_time(end), hours))


def test_imerg_gives_its_product_for_half_an_hour(real_data):
    opened = source(real_data, "formats/3B-HHR*")
    assert (opened.variable, opened.choose(None, None)) == (
        "precipitation",
        Period(parse_time("200006010030"), 0.5),
    )
