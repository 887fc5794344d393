"""Vector types for kernels, so that the source shows which operations run in parallel.

`Words` are eight uint64, and `Halves` sixteen or eight uint32. They take the integer operators,
with a plain integer standing for copies of itself, and comparing them gives flags. LLVM lowers all
this to AVX-512, AVX2, NEON or scalar code, whichever the machine has, and the results are the same.
Only AVX-512 multiplies Words in one instruction.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types, uint64
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from lattice_grw.compiling.bits import popcount
from lattice_grw.compiling.compiler import inline

WIDTH, HALVES = 8, 16

# For annotations. Only numba sees the true types.
Words = Any
Halves = Any


def aligned_words(size: int) -> np.ndarray:
    """uint64 zeros that start on a cache line. A vector that straddles two lines is slow."""
    room = np.zeros(size + WIDTH, np.uint64)
    return room[-room.ctypes.data % 64 // 8 :][:size]


class _Vector(types.Type):
    def __init__(self, bits: int, width: int) -> None:
        self.bits, self.width = bits, width
        super().__init__(name=f"lattice_grw_vector{bits}x{width}")


def _llvm(bits: int, width: int = WIDTH) -> Any:
    return ir.VectorType(ir.IntType(bits), width)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, _llvm(kind.bits, kind.width))


_WORDS, _HALVES, _FEW_HALVES = _Vector(64, WIDTH), _Vector(32, HALVES), _Vector(32, WIDTH)


def _numbers(*kinds: Any) -> _Vector:
    """The first vector of numbers among `kinds`, or else Words or Halves to match its flags."""
    vectors = [kind for kind in kinds if isinstance(kind, _Vector)]
    usual = _WORDS if vectors[0].width == WIDTH else _HALVES
    return next((kind for kind in vectors if kind.bits > 1), usual)


def _spread(context: Any, builder: Any, value: Any, kind: Any, into: _Vector) -> Any:
    if isinstance(kind, _Vector):
        return value
    word = context.cast(builder, value, kind, types.Integer.from_bitwidth(into.bits, False))
    one = builder.insert_element(
        _llvm(into.bits, into.width)(ir.Undefined), word, cgutils.int32_t(0)
    )
    return builder.shuffle_vector(one, one, _llvm(32, into.width)(None))


def _elementwise(result: Any, build: Callable[..., Any], *kinds: Any) -> Any:
    into = _numbers(*kinds, result)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return build(builder, *(_spread(context, builder, *pair, into) for pair in pairs))

    return result(*kinds), generate


def _define(symbols: list[Any], build: Callable[..., Any], compares: bool = False) -> None:
    """Defines an operator on vectors as a single instruction.

    numba's `overload` would compile a separate function for each use.
    """

    def result_of(left: Any, right: Any) -> _Vector | None:
        kind = next((each for each in (left, right) if isinstance(each, _Vector)), None)
        return _Vector(1, kind.width) if kind and compares else kind

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        apply = _elementwise(signature.return_type, build, *signature.args)[1]
        return apply(context, builder, signature, values)

    for symbol in symbols:
        type_callable(symbol)(lambda _: result_of)
        for kinds in ((_Vector, _Vector), (_Vector, types.Integer), (types.Integer, _Vector)):
            lower_builtin(symbol, *kinds)(generate)


for _name, _method in {
    "add": "add", "sub": "sub", "mul": "mul", "and": "and_", "or": "or_", "xor": "xor",
    "lshift": "shl", "rshift": "lshr",
}.items():  # fmt: skip
    _symbols = [getattr(operator, f"__{_name}__"), getattr(operator, f"__i{_name}__")]
    _define(_symbols, getattr(ir.IRBuilder, _method))
for _symbol, _sign in {
    operator.eq: "==",
    operator.ne: "!=",
    operator.lt: "<",
    operator.ge: ">=",
}.items():
    _define([_symbol], lambda b, x, y, sign=_sign: b.icmp_unsigned(sign, x, y), compares=True)


@intrinsic
def spread(_: Any, word: Any) -> Any:
    """Eight copies of a word."""
    return _elementwise(_WORDS, lambda _, words: words, word)


@intrinsic
def spread_halves(_: Any, half: Any) -> Any:
    return _elementwise(_HALVES, lambda _, halves: halves, half)


@intrinsic
def where(_: Any, flags: Any, chosen: Any, otherwise: Any) -> Any:
    kinds = flags, chosen, otherwise
    return _elementwise(_numbers(*kinds), ir.IRBuilder.select, *kinds)


@intrinsic
def signed_shift(_: Any, halves: Any, bits: Any) -> Any:
    """halves >> bits, where the top bit of each is its sign."""
    return _elementwise(halves, ir.IRBuilder.ashr, halves, bits)


@intrinsic
def bits_of(_: Any, flags: Any) -> Any:
    """The flags as the low bits of a word."""

    def build(builder: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values, ir.IntType(flags.width)), ir.IntType(64))

    return _elementwise(types.uint64, build, flags)


@inline
def any_of(flags: Any) -> bool:
    return bits_of(flags) != uint64(0)


@intrinsic
def popcounts(_: Any, words: Any) -> Any:
    def build(builder: Any, words: Any) -> Any:
        kind = ir.FunctionType(words.type, [words.type])
        name = f"llvm.ctpop.v{WIDTH}i64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [words])

    return _elementwise(_WORDS, build, words)


@intrinsic
def high_product(_: Any, left: Any, right: Any) -> Any:
    """The high halves of the products of Halves."""

    def build(builder: Any, *halves: Any) -> Any:
        wide = _llvm(64, HALVES)
        product = builder.mul(*(builder.zext(each, wide) for each in halves))
        return builder.trunc(builder.lshr(product, wide([32] * HALVES)), halves[0].type)

    return _elementwise(_HALVES, build, left, right)


def _address(
    context: Any, builder: Any, signature: Any, values: Any, width: int = WIDTH
) -> tuple[Any, int]:
    """A pointer to `width` elements of an array, counted as if it were flat, and their bits."""
    array, index = signature.args[:2]
    assert array.layout == "C"
    data = context.make_array(array)(context, builder, values[0]).data
    pointer = builder.gep(data, [context.cast(builder, values[1], index, types.intp)])
    bits = array.dtype.bitwidth
    if context.enable_boundscheck:
        size = context.make_array(array)(context, builder, values[0]).nitems
        last = builder.add(
            context.cast(builder, values[1], index, types.intp), size.type(width - 1)
        )
        cgutils.do_boundscheck(context, builder, last, size)
    return builder.bitcast(pointer, _llvm(bits, width).as_pointer()), bits


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """array.flat[index : index + 8], widened with zeros."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer, bits = _address(context, builder, signature, values)
        loaded = builder.load(pointer, align=1)
        return loaded if bits == 64 else builder.zext(loaded, _llvm(64))

    return _WORDS(array, index), generate


@intrinsic
def load_halves(_: Any, array: Any, index: Any) -> Any:
    """array.flat[index : index + 16], of a 32-bit array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values, HALVES)[0], align=1)

    return _HALVES(array, index), generate


@intrinsic
def load_few(_: Any, array: Any, index: Any) -> Any:
    """array.flat[index : index + 8], of a 32-bit array, as Halves."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values)[0], align=1)

    return _FEW_HALVES(array, index), generate


@inline
def count_below(array: np.ndarray, index: int, half: int) -> int:
    """How many of array.flat[index : index + 8], of a 32-bit array, are below `half`."""
    return popcount(bits_of(load_few(array, index) < half))


@intrinsic
def first_four(_: Any, halves: Any) -> Any:
    def build(builder: Any, values: Any) -> Any:
        return builder.shuffle_vector(values, values, _llvm(32, 4)([0, 1, 2, 3]))

    return _elementwise(_Vector(32, 4), build, halves)


@intrinsic
def largest(_: Any, halves: Any) -> Any:
    """Copies of the largest of some Halves."""

    def build(builder: Any, values: Any) -> Any:
        for bit in range(halves.width.bit_length() - 1):
            places = _llvm(32, halves.width)([place ^ 1 << bit for place in range(halves.width)])
            others = builder.shuffle_vector(values, values, places)
            values = builder.select(builder.icmp_unsigned("<", values, others), others, values)
        return values

    return _elementwise(halves, build, halves)


@intrinsic
def store(_: Any, array: Any, index: Any, words: Any) -> Any:
    """Sets array.flat, from `index` on, to the low bits of Words or Halves."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer, bits = _address(context, builder, signature, values, words.width)
        builder.store(builder.trunc(values[2], _llvm(bits, words.width)), pointer, align=1)
        return context.get_dummy_value()

    return types.none(array, index, words), generate
