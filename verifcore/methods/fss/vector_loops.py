"""The two inner loops of FSS without gaps, sixteen cells at a time.

LLVM does not vectorise a running sum, nor see that 16-bit products can be made and added in pairs with one instruction.
So these loops are spelt out in its vector language, which is the same for every processor. Each takes whole runs of
LANES cells from contiguous rows, checks no bounds, and leaves the remainder to its caller.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 16
_BYTES, _SHORTS, _WIDENED = (ir.VectorType(ir.IntType(bits), LANES) for bits in (8, 16, 32))
_PAIRS, _TOTALS = (ir.VectorType(ir.IntType(bits), LANES // 2) for bits in (32, 64))
_INDEX = ir.IntType(64)


def _running_events(_typing: Any, levels: Any, level: Any, above: Any, row: Any, runs: Any) -> Any:
    """Sets each cell of the 16-bit `row` to that `above` plus the `levels` up to there that exceed `level`.

    Returns the last such count.
    """

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        levels, above, row = (
            context.make_array(signature.args[n])(context, builder, given[n]).data for n in (0, 2, 3)
        )
        bar, before = _repeated(builder, given[1], _BYTES), cgutils.alloca_once_value(builder, _SHORTS(0))
        with cgutils.for_range(builder, given[4]) as loop:
            at = builder.mul(loop.index, _INDEX(LANES))
            counts = builder.zext(builder.icmp_signed(">", _load(builder, levels, at, _BYTES), bar), _BYTES)
            for shift in (1, 2, 4, 8):
                moved = _WIDENED(list(range(LANES - shift, 2 * LANES - shift)))
                counts = builder.add(counts, builder.shuffle_vector(_BYTES(0), counts, moved))
            last = builder.shuffle_vector(counts, counts, _WIDENED(LANES - 1))
            running = builder.add(builder.load(before), builder.zext(counts, _SHORTS))
            summed = builder.add(running, _load(builder, above, at, _SHORTS))
            builder.store(summed, _address(builder, row, at, _SHORTS), align=1)
            _add_to(builder, before, builder.zext(last, _SHORTS))
        return builder.extract_element(builder.load(before), _INDEX(0))

    return numba.uint16(levels, numba.int8, above, row, numba.int64), emit


def _products(large: bool) -> Any:
    """Makes f(top, bottom, span, start, runs, offset), which returns (Σx², Σxy, Σy², Σy, Σx) over a row of windows.

    `top` and `bottom` are rows of a 16-bit summed-area table, by (field, column), and x and y are the two fields' counts.
    `large` ones are less `offset`, which must bring them within ±32,767. Their sums are exact for up to 2¹⁵ runs.
    For small ones, `offset` is not used, Σx is 0, and 2 × `runs` × x² must fit in 31 bits.
    """

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        top, bottom = (context.make_array(signature.args[n])(context, builder, given[n]) for n in (0, 1))
        span, start, runs, offset = given[2:]
        offsets = _repeated(builder, offset, _SHORTS)
        wrapped, high = ([cgutils.alloca_once_value(builder, _PAIRS(0)) for _ in range(5)] for _ in range(2))

        def across(row: Any, field: int, west: Any) -> Any:
            step = builder.mul(builder.extract_value(row.strides, 0), _INDEX(field))
            cells = cgutils.pointer_add(builder, row.data, step)
            return builder.sub(
                *(_load(builder, cells, at, _SHORTS) for at in (builder.add(west, span), west))
            )

        def counts(field: int, west: Any) -> Any:
            found = builder.sub(across(bottom, field, west), across(top, field, west))
            return builder.sext(builder.sub(found, offsets) if large else found, _WIDENED)

        restored = range(3 if large else 0)
        with cgutils.for_range(builder, runs) as loop:
            west = builder.add(start, builder.mul(loop.index, _INDEX(LANES)))
            x, y, one = counts(0, west), counts(1, west), _WIDENED(1)
            for n, factors in enumerate([(x, x), (x, y), (y, y), (y, one), (x, one)][: 5 if large else 4]):
                pairs = _in_pairs(builder, builder.mul(*factors))
                _add_to(builder, wrapped[n], pairs)
                if n in restored:
                    _add_to(builder, high[n], builder.ashr(pairs, _PAIRS(16)))
        sums = [_total(builder, wrapped[n], high[n] if n in restored else None) for n in range(5)]
        return context.make_tuple(builder, signature.return_type, sums)

    def typed(_typing: Any, top: Any, bottom: Any, span: Any, start: Any, runs: Any, offset: Any) -> Any:
        return numba.types.UniTuple(numba.int64, 5)(top, bottom, *[numba.int64] * 3, numba.int16), emit

    return intrinsic(typed)


add_running_events: Any = intrinsic(_running_events)
small_products, large_products = _products(False), _products(True)


def _address(builder: Any, cells: Any, at: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(cells, [at]), kind.as_pointer())


def _load(builder: Any, cells: Any, at: Any, kind: Any) -> Any:
    return builder.load(_address(builder, cells, at, kind), align=1)


def _repeated(builder: Any, value: Any, kind: Any) -> Any:
    first = builder.insert_element(kind(None), value, _INDEX(0))
    return builder.shuffle_vector(first, first, _WIDENED(0))


def _in_pairs(builder: Any, terms: Any) -> Any:
    even, odd = (builder.shuffle_vector(terms, terms, _PAIRS(list(range(n, LANES, 2)))) for n in (0, 1))
    return builder.add(even, odd)


def _add_to(builder: Any, place: Any, value: Any) -> None:
    builder.store(builder.add(builder.load(place), value), place)


def _total(builder: Any, wrapped: Any, high: Any) -> Any:
    """A sum that has wrapped around is restored from the sum of its terms' `high` halves."""
    lanes = builder.sext(builder.load(wrapped), _TOTALS)
    if high is not None:
        low = builder.sub(builder.load(wrapped), builder.shl(builder.load(high), _PAIRS(16)))
        upper = builder.shl(builder.sext(builder.load(high), _TOTALS), _TOTALS(16))
        lanes = builder.add(upper, builder.zext(low, _TOTALS))
    name, kind = f"llvm.vector.reduce.add.v{LANES // 2}i64", ir.FunctionType(_INDEX, [_TOTALS])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [lanes])
