"""A missing optional package must name its extra, and a command that brings it."""

import ast
import importlib.metadata
import re
import sys
import tomllib
from pathlib import Path

import pytest

from verifcore.errors import InputError, require

ROOT = Path(__file__).parents[1]
EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
BROUGHT_BY = {"shapefile": "pyshp", "requests": "pooch"}


def test_every_required_module_is_in_the_extra_that_is_named():
    asked = {
        (node.args[0].value.partition(".")[0], node.args[1].value)
        for package in ("verifcore", "dashboard")
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "require"
        if isinstance(node.args[0], ast.Constant)
    }
    declared = {(re.split("[>[]", line)[0], extra) for extra, lines in EXTRAS.items() for line in lines}
    assert ("rasterio", "formats") in asked
    assert {(BROUGHT_BY.get(module, module), extra) for module, extra in asked} <= declared


def test_the_remedy_lists_the_packages_and_never_asks_a_registry_for_verifcore(monkeypatch):
    monkeypatch.setitem(sys.modules, "pooch", None)
    with pytest.raises(InputError, match="pooch, from the extra “download”") as raised:
        require("pooch", "download")
    assert str(raised.value).endswith(f'pip install "{EXTRAS["download"][0]}"')


def test_the_remedy_in_a_checkout_that_was_never_installed(monkeypatch):
    def absent(name):
        raise importlib.metadata.PackageNotFoundError(name)

    monkeypatch.setattr(importlib.metadata, "requires", absent)
    monkeypatch.setitem(sys.modules, "pooch", None)
    with pytest.raises(InputError, match=r'pip install "\.\[download\]"'):
        require("pooch", "download")
