"""Make every random number that outside code draws follow from one seed."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

# NumPy takes the entropy of every generator that is made without a seed from `randbits` in this
# module. That is no promise of NumPy's, so tests/algorithms/outside/test_python_files.py holds it.
_bit_generator: Any = np.random.bit_generator
_legacy: Any = np.random  # the functions of NumPy's global generator


@contextmanager
def seeded(seed: int, variables: Iterable[object] = ()) -> Iterator[None]:
    """Seed Python's and NumPy's global generators, and put them back afterwards.

    So too any generator among `variables`, and any that NumPy makes meanwhile without a seed.
    """
    python_state = random.getstate()
    numpy_state = _legacy.get_state()
    system_entropy = _bit_generator.randbits
    entropy = random.Random(seed)
    random.seed(seed)
    _legacy.seed(seed % 2**32)
    for variable in variables:
        _seed_if_generator(variable, entropy)
    _bit_generator.randbits = entropy.getrandbits
    try:
        yield
    finally:
        _bit_generator.randbits = system_entropy
        _legacy.set_state(numpy_state)
        random.setstate(python_state)


def _seed_if_generator(variable: object, entropy: random.Random) -> None:
    if isinstance(variable, np.random.Generator):
        bits = variable.bit_generator
        bits.state = type(bits)(entropy.getrandbits(64)).state
    elif isinstance(variable, (np.random.RandomState, random.Random)):
        variable.seed(entropy.getrandbits(32))


def state_of_global_generators() -> object:
    """It changes with each draw from one of them."""
    _, words, position, *_ = _legacy.get_state()
    return random.getstate(), words.tobytes(), position
