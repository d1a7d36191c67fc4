"""Random draws for compiled code.

The bits are those of NumPy's SFC64 generator, produced in line because a call into NumPy
costs more than the draw. Normals use the ziggurat method of Marsaglia and Tsang, "The
Ziggurat Method for Generating Random Variables" (2000).
"""

import math

import numpy as np

from eldlab.arrays import Floats, Integers
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Struct

_LAYERS = 256
_TAIL_START = 3.6541528853610088
_LAYER_AREA = 0.004928673233974658

State = tuple[np.uint64, np.uint64, np.uint64, np.uint64]


class Random(Struct):
    a: np.uint64
    b: np.uint64
    c: np.uint64
    counter: np.uint64


def seeded(seed: int) -> Random:
    a, b, c, counter = np.random.SFC64(seed).state["state"]["state"]
    return Random(a=a, b=b, c=c, counter=counter)


@inlined
def _advanced(state: State) -> tuple[np.uint64, State]:
    """One step of SFC64: 64 random bits, and the next state."""
    a, b, c, counter = state
    drawn = a + b + counter
    rotated = (c << np.uint64(24)) | (c >> np.uint64(40))
    next_a = b ^ (b >> np.uint64(11))
    next_b = c + (c << np.uint64(3))
    return drawn, (next_a, next_b, rotated + drawn, counter + np.uint64(1))


@inlined
def _state(rng: Random) -> State:
    return rng.a, rng.b, rng.c, rng.counter


@inlined
def _keep(rng: Random, state: State) -> None:
    rng.a, rng.b, rng.c, rng.counter = state


@inlined
def bits(rng: Random) -> np.uint64:
    drawn, state = _advanced(_state(rng))
    _keep(rng, state)
    return drawn


@inlined
def _unsigned_fraction(drawn: np.uint64) -> float:
    """The top 53 bits, which are all that a float holds, as a fraction of 1."""
    return float(np.int64(drawn >> np.uint64(11))) * 2.0**-53


@inlined
def _signed_fraction(drawn: np.uint64) -> float:
    return float(np.int64(drawn) >> 11) * 2.0**-52


@inlined
def uniform(rng: Random) -> float:
    """A draw from [0, 1)."""
    return _unsigned_fraction(bits(rng))


@inlined
def signed(rng: Random) -> float:
    """A draw from [-1, 1)."""
    return _signed_fraction(bits(rng))


@kernel
def fill_uniform(rng: Random, out: Floats) -> None:
    """Many draws at once keep the state in registers, and let the loop that uses them vectorise."""
    state = _state(rng)
    for k in range(len(out)):
        drawn, state = _advanced(state)
        out[k] = _unsigned_fraction(drawn)
    _keep(rng, state)


@inlined
def below(rng: Random, count: int) -> int:
    """An integer from 0 to count - 1, for a count below 2**32."""
    high_bits = bits(rng) >> np.uint64(32)
    return np.int64((high_bits * np.uint64(count)) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def other_than(rng: Random, count: int, taken: int) -> int:
    """An integer below `count` that is not `taken`."""
    drawn = below(rng, count - 1)
    return drawn + 1 if drawn >= taken else drawn


@inlined
def draw_unused(rng: Random, order: Integers, used: int) -> int:
    """One step of a shuffle: move a random entry of order[used:] to order[used], and return it."""
    k = used + below(rng, len(order) - used)
    order[used], order[k] = order[k], order[used]
    return order[used]


@kernel
def shuffle(rng: Random, order: Integers) -> None:
    for used in range(len(order) - 1):
        draw_unused(rng, order, used)


def _ziggurat_edges() -> Floats:
    """The right edge of each layer of equal area, from the base up."""
    edges = [_LAYER_AREA / math.exp(-0.5 * _TAIL_START**2), _TAIL_START]
    while len(edges) < _LAYERS:
        height = _LAYER_AREA / edges[-1] + math.exp(-0.5 * edges[-1] ** 2)
        edges.append(math.sqrt(-2 * math.log(height)))
    return np.array([*edges, 0.0])


_EDGES = _ziggurat_edges()
_HEIGHTS = np.array([math.exp(-0.5 * edge**2) for edge in _EDGES])


@inlined
def _in_layer(drawn: np.uint64) -> tuple[float, bool]:
    """A point in a random layer, and whether it is surely under the curve."""
    layer = drawn & np.uint64(_LAYERS - 1)
    x = _signed_fraction(drawn) * _EDGES[layer]
    return x, abs(x) < _EDGES[layer + np.uint64(1)]


@kernel
def _normal_from(rng: Random, drawn: np.uint64) -> float:
    while True:
        x, inside = _in_layer(drawn)
        layer = drawn & np.uint64(_LAYERS - 1)
        if inside:
            return x
        if layer == 0:
            return math.copysign(_normal_tail(rng), x)
        low, high = _HEIGHTS[layer], _HEIGHTS[layer + np.uint64(1)]
        if low + uniform(rng) * (high - low) < math.exp(-0.5 * x * x):
            return x
        drawn = bits(rng)


@inlined
def normal(rng: Random) -> float:
    return _normal_from(rng, bits(rng))


@kernel
def _normal_tail(rng: Random) -> float:
    while True:
        beyond = -math.log(1 - uniform(rng)) / _TAIL_START
        if -2 * math.log(1 - uniform(rng)) > beyond * beyond:
            return _TAIL_START + beyond


@kernel
def fill_normal(rng: Random, out: Floats) -> None:
    state = _state(rng)
    for k in range(len(out)):
        drawn, state = _advanced(state)
        out[k], inside = _in_layer(drawn)
        if not inside:
            _keep(rng, state)
            out[k] = _normal_from(rng, drawn)
            state = _state(rng)
    _keep(rng, state)


@inlined
def in_unit_disc(rng: Random) -> tuple[float, float]:
    while True:
        x = signed(rng)
        y = signed(rng)
        if x * x + y * y < 1 and y != 0:
            return x, y


@inlined
def cauchy(rng: Random) -> float:
    x, y = in_unit_disc(rng)
    return x / y


@kernel
def gamma(rng: Random, shape: float) -> float:
    """By Marsaglia and Tsang, "A Simple Method for Generating Gamma Variables" (2000)."""
    boost = 1.0
    if shape < 1:
        boost = uniform(rng) ** (1 / shape)
        shape = shape + 1
    d = shape - 1 / 3
    while True:
        x = normal(rng)
        v = (1 + x / math.sqrt(9 * d)) ** 3
        if v > 0 and math.log(1 - uniform(rng)) < x * x / 2 + d - d * v + d * math.log(v):
            return boost * d * v
