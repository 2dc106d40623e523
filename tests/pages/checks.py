"""What tests of several pages assert."""


def assert_scores(page, kind="score", **scores):
    assert dict(zip(scores, page.values(kind, *scores), strict=True)) == scores


def assert_counts(page, **counts):
    assert_scores(page, "count", **{name: f"{int(count):,}" for name, count in counts.items()})


def add_file(page, role, *files):
    """Files that can be read are shown on a map."""
    page.upload(role, *files)
    assert f"preview_{role}" in page.charts, page.text()
