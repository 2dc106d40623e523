"""What is used of Numba's private parts has its effect, and a change in them is reported.

tests/methods/test_kernel_cache.py tests the cache on a full disk, and tests/dashboard/test_guards.py Streamlit's parts.
"""

import runpy
from pkgutil import resolve_name
from types import SimpleNamespace

import numba
import pytest

from verifcore.base import kernel_cache, wide_vectors
from verifcore.base.wide_vectors import prefer_wide_vectors
from verifcore.errors import InputError


@pytest.mark.parametrize("renamed", [True, False])
@pytest.mark.parametrize(
    ("owner", "name"),
    [
        ("numba.core.caching", "FunctionCache"),
        ("numba.core.caching:Cache", "__init__"),
        ("numba.core.caching:Cache", "load_overload"),
        ("numba.core.caching:Cache", "save_overload"),
        ("numba.core.caching:IndexDataCacheFile", "__init__"),
        ("numba.core.dispatcher:Dispatcher", "compile"),
    ],
)
def test_a_changed_cache_is_reported(monkeypatch, owner, name, renamed):
    if renamed:
        monkeypatch.delattr(resolve_name(owner), name)
        if name.endswith("_overload"):
            monkeypatch.delattr(resolve_name("numba.core.caching:_Cache"), name)
    else:
        monkeypatch.setattr(resolve_name(owner), name, lambda self, other: None)
    with pytest.raises(InputError, match=rf'{name}.* different in numba {numba.__version__}.* "numba=='):
        runpy.run_path(kernel_cache.__file__)


def test_wide_vectors_are_asked_of_the_compiler():
    @numba.njit
    def wide():
        prefer_wide_vectors()

    wide()
    assert '"prefer-vector-width"="512"' in wide.inspect_llvm(())


@pytest.mark.parametrize("function", [SimpleNamespace(), SimpleNamespace(attributes=[])])
def test_it_is_reported_if_they_cannot_be_asked_for(function):
    _signature, mark = wide_vectors._prefer_wide_vectors(None)
    with pytest.raises(InputError, match=r'Function.attributes.* "llvmlite=='):
        mark(None, SimpleNamespace(function=function), None, None)
