"""A hint to the compiler, for kernels whose loops gain from the widest vectors."""

from typing import Any

import numba
from numba.extending import intrinsic

from verifcore.base.internals import changed


def _prefer_wide_vectors(typing_context: Any) -> Any:
    """Lets the calling kernel use 512-bit vectors where the processor has them. LLVM stops at 256 unasked."""

    def mark(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        attributes = getattr(builder.function, "attributes", None)
        if not isinstance(attributes, set):
            raise changed("llvmlite.ir:Function.attributes")
        set.add(
            attributes, '"prefer-vector-width"="512"'
        )  # llvmlite's own `add` knows none that has a value.

    return numba.void(), mark


prefer_wide_vectors: Any = intrinsic(_prefer_wide_vectors)
