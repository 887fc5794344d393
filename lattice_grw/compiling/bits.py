"""Bit operations and other machine instructions that numba does not offer."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types, uint64
from numba.core import cgutils
from numba.extending import intrinsic

from lattice_grw.compiling.compiler import inline

# Kernels annotate every integer as int, whatever its machine type.
ZERO: Any = np.uint64(0)
ONE: Any = np.uint64(1)

# The positions of each byte's set bits, as hexadecimal digits from the lowest up.
_POSITIONS = np.array(
    [
        sum(bit << 4 * n for n, bit in enumerate(bit for bit in range(8) if byte >> bit & 1))
        for byte in range(256)
    ],
    np.uint64,
)


@intrinsic
def popcount(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.uint64(types.uint64), generate


@intrinsic
def bit_length(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sub(arguments[0].type(64), builder.ctlz(arguments[0], cgutils.false_bit))

    return types.int64(types.uint64), generate


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that is not 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return types.uint64(types.uint64), generate


@intrinsic
def either(_: Any, flag: Any, chosen: Any, otherwise: Any) -> Any:
    """`chosen if flag else otherwise`, for a flag that cannot be predicted. It makes no branch."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = builder.select(*arguments)
        word.set_metadata("unpredictable", builder.module.add_metadata([]))
        return word

    return types.uint64(types.boolean, types.uint64, types.uint64), generate


@inline
def nth_bit(mask: int, n: int, width: int) -> int:
    """The position of set bit number `n` in a mask of 8, 16 or 32 bits, without a branch."""
    skipped = ZERO
    if width > 16:
        in_half = popcount(mask & uint64(0xFFFF))
        beyond = uint64(n >= in_half)
        n, skipped = n - in_half * beyond, uint64(16) * beyond
        mask >>= skipped
    low = mask & uint64(255)
    positions = _POSITIONS[low]
    if width > 8:
        high = _POSITIONS[mask >> uint64(8) & uint64(255)] | uint64(0x88888888)
        positions |= high << uint64(4) * popcount(low)
    return skipped + (positions >> uint64(4) * n & uint64(15))


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Asks for the cache line of a flat array's item. An index past the end is harmless."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        word = cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(function, [address, word(0), word(3), word(1)])
        return context.get_dummy_value()

    return types.void(array, types.int64), generate


@intrinsic
def wide_sum(_: Any, high: Any, low: Any, left: Any, right: Any) -> Any:
    """The 128-bit number high * 2^64 + low + left * right, as its high and low words."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        high, low, left, right = (builder.zext(each, wide) for each in arguments)
        total = builder.add(builder.or_(builder.shl(high, wide(64)), low), builder.mul(left, right))
        words = builder.trunc(builder.lshr(total, wide(64)), word), builder.trunc(total, word)
        return context.make_tuple(builder, signature.return_type, words)

    return types.UniTuple(types.uint64, 2)(*[types.uint64] * 4), generate


@intrinsic
def call_address(_: Any, address: Any, given: Any, filled: Any) -> Any:
    """Calls the C function at this address with two arrays' data. It returns an int64."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        arrays = zip(signature.args[1:], arguments[1:], strict=True)
        data = [context.make_array(kind)(context, builder, value).data for kind, value in arrays]
        kind = ir.FunctionType(ir.IntType(64), [each.type for each in data])
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), data)

    return types.int64(types.int64, given, filled), generate
