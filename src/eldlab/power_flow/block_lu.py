"""Solve A x = b by sparse LU factorisation in 2x2 blocks, for a pattern that is analysed once.

Each bus is one block row. The pivot order is minimum degree, and is fixed in advance, so a
factorisation is a straight list of block operations with no searching. See Tinney and Walker,
"Direct Solutions of Sparse Network Equations by Optimally Ordered Triangular Factorization" (1967).
"""

import heapq
from collections.abc import Iterable

import numpy as np

from eldlab.arrays import Floats
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Indices, Struct

Block = tuple[float, float, float, float]  # row by row


class Pattern(Struct):
    """Block k is the diagonal of row k. Step s eliminates row pivot[s].

    Its links run from first[s] up to first[s + 1]. Link m joins the pivot to the row
    neighbour[m] by the blocks below[m] and beside[m]; `target` lists the updated blocks.
    """

    pivot: Indices
    first: Indices
    neighbour: Indices
    below: Indices
    beside: Indices
    target: Indices


def minimum_degree_order(
    size: int, edges: Iterable[tuple[int, int]], skipped: int | None
) -> dict[int, list[int]]:
    """The rows in order of elimination, each with the neighbours that it still has by then."""
    adjacent: list[set[int]] = [set() for _ in range(size)]
    for i, j in edges:
        if i != j and skipped not in (i, j):
            adjacent[i].add(j)
            adjacent[j].add(i)
    steps: dict[int, list[int]] = {}
    queue = sorted((len(adjacent[k]), k) for k in range(size) if k != skipped)
    while queue:
        degree, k = heapq.heappop(queue)
        if k in steps or degree != len(adjacent[k]):  # the entry is out of date
            continue
        steps[k] = sorted(adjacent[k])
        for i in steps[k]:
            adjacent[i] = (adjacent[i] | adjacent[k]) - {i, k}
            heapq.heappush(queue, (len(adjacent[i]), i))
    return steps


def analyse(
    size: int, edges: Iterable[tuple[int, int]], skipped: int
) -> tuple[Pattern, dict[tuple[int, int], int]]:
    """Plan the elimination of all rows but `skipped`. Also returns each block's position."""
    steps = minimum_degree_order(size, edges, skipped)
    links = [(k, i) for k, later in steps.items() for i in later]
    position = {(k, k): k for k in range(size)}
    for k, i in links:
        position[i, k] = len(position)
        position[k, i] = len(position)
    pattern = Pattern(
        pivot=list(steps),
        first=np.cumsum([0, *map(len, steps.values())]),
        neighbour=[i for _, i in links],
        below=[position[i, k] for k, i in links],
        beside=[position[link] for link in links],
        target=[position[i, j] for k, i in links for j in steps[k]],
    )
    return pattern, position


@inlined
def load(blocks: Floats, k: int) -> Block:
    return blocks[k, 0], blocks[k, 1], blocks[k, 2], blocks[k, 3]


@inlined
def store(blocks: Floats, k: int, block: Block) -> None:
    blocks[k, 0], blocks[k, 1], blocks[k, 2], blocks[k, 3] = block


@inlined
def _product(p: Block, q: Block) -> Block:
    return (
        p[0] * q[0] + p[1] * q[2],
        p[0] * q[1] + p[1] * q[3],
        p[2] * q[0] + p[3] * q[2],
        p[2] * q[1] + p[3] * q[3],
    )


@inlined
def _applied(blocks: Floats, k: int, pair: complex) -> complex:
    a, b, c, d = load(blocks, k)
    return complex(a * pair.real + b * pair.imag, c * pair.real + d * pair.imag)


@kernel
def factorise(pattern: Pattern, blocks: Floats) -> None:
    """Overwrite the matrix with its factors, the diagonal blocks inverted."""
    update = 0
    for step in range(len(pattern.pivot)):
        a, b, c, d = load(blocks, pattern.pivot[step])
        scale = 1 / (a * d - b * c)
        inverse = (d * scale, -b * scale, -c * scale, a * scale)
        store(blocks, pattern.pivot[step], inverse)
        for m in range(pattern.first[step], pattern.first[step + 1]):
            multiplier = _product(load(blocks, pattern.below[m]), inverse)
            store(blocks, pattern.below[m], multiplier)
            for n in range(pattern.first[step], pattern.first[step + 1]):
                change = _product(multiplier, load(blocks, pattern.beside[n]))
                for entry in range(4):
                    blocks[pattern.target[update], entry] -= change[entry]
                update += 1


@kernel
def substitute(pattern: Pattern, factors: Floats, pairs: np.ndarray) -> None:
    """Solve in place. Each row's two numbers are held as one complex number."""
    for step in range(len(pattern.pivot)):
        known = pairs[pattern.pivot[step]]
        for m in range(pattern.first[step], pattern.first[step + 1]):
            pairs[pattern.neighbour[m]] -= _applied(factors, pattern.below[m], known)
    for step in range(len(pattern.pivot) - 1, -1, -1):
        row = pattern.pivot[step]
        rest = pairs[row]
        for m in range(pattern.first[step], pattern.first[step + 1]):
            rest -= _applied(factors, pattern.beside[m], pairs[pattern.neighbour[m]])
        pairs[row] = _applied(factors, row, rest)
