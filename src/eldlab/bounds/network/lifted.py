"""The power flow in terms of W = V V*, where it is linear. All quantities are per-unit.

    S_i = V_i conj(sum_k Y_ik V_k) = sum_k conj(Y_ik) W_ik

A point x holds W's diagonal, and then the real and the imaginary parts of its entries within some
cliques of buses. A relaxation asks only that each clique's block be positive semidefinite: see
Jabr, "Exploiting Sparsity in SDP Relaxations of the OPF Problem" (2012).

A tap that is a control is an ideal transformer from its bus to an inner bus, where the rest of its
branch begins. The inner buses are numbered after the network's own.
"""

import math
from dataclasses import replace
from itertools import combinations
from typing import Any

import clarabel
import numpy as np
from scipy import linalg, sparse

from eldlab.arrays import Floats, Integers
from eldlab.model.controls import places_of
from eldlab.model.network import Branches, Network
from eldlab.power_flow.block_lu import minimum_degree_order

Cliques = list[tuple[int, ...]]

_ROUNDING = 1e-15  # of the largest weight, for each bus


def _with_inner_buses(network: Network) -> tuple[Branches, int]:
    """The branches without their ideal transformers, and the number of all buses."""
    tapped = places_of("tap", network.controls)
    start = network.branches.start.copy()
    tap = network.branches.tap.copy()
    start[tapped] = network.size + np.arange(len(tapped))
    tap[tapped] = 1
    return replace(network.branches, start=start, tap=tap), network.size + len(tapped)


def branch_pairs(network: Network) -> Cliques:
    branches, _ = _with_inner_buses(network)
    lines = zip(branches.start.tolist(), branches.end.tolist(), strict=True)
    transformers = zip(network.branches.start.tolist(), branches.start.tolist(), strict=True)
    return sorted({(min(i, j), max(i, j)) for i, j in (*lines, *transformers) if i != j})


def chordal_cliques(network: Network) -> Cliques:
    """Those of a minimum-degree ordering. They bound as tightly as the whole matrix would."""
    _, buses = _with_inner_buses(network)
    steps = minimum_degree_order(buses, [(i, j) for i, j in branch_pairs(network)], None)
    cliques = []
    containing: list[list[set[int]]] = [[] for _ in range(buses)]
    for pivot, neighbours in steps.items():
        clique = {pivot, *neighbours}
        if not any(clique <= earlier for earlier in containing[pivot]):
            cliques.append(tuple(sorted(clique)))
            for bus in clique:
                containing[bus].append(clique)
    return cliques


class Lifted:
    """The attributes after `size` are matrices that take x to each quantity.

    `flow` is for the from end of each branch and then its to end, and `across` is its entry of W.
    """

    def __init__(self, network: Network, cliques: Cliques) -> None:
        branches, self.buses = _with_inner_buses(network)
        self._cliques = cliques
        pairs = sorted({pair for clique in cliques for pair in combinations(clique, 2)})
        self._low, self._high = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        self.size = self.buses + 2 * len(pairs)
        self.squared_voltage = sparse.eye(network.size, self.size, format="csr")
        self.across = self.entries(branches.start, branches.end)

        near, far, self_admittance, mutual_admittance = branches.ends()
        from_near = self.entries(near, near).multiply(self_admittance.conj()[:, None])
        from_far = self.entries(near, far).multiply(mutual_admittance.conj()[:, None])
        self.flow = (from_near + from_far).tocsr()

        # What flows from an inner bus counts at the bus before its transformer.
        bus_of_end = network.branches.ends().near_bus
        into_branches = sparse.eye(network.size, format="csc")[:, bus_of_end] @ self.flow
        shunts = (network.buses.gs - 1j * network.buses.bs) / network.base_mva
        self.injection = (into_branches + sparse.diags(shunts) @ self.squared_voltage).tocsr()

    def entries(self, rows: Integers, columns: Integers) -> Any:
        """The matrix that takes x to these entries of W."""
        low = np.minimum(rows, columns)
        high = np.maximum(rows, columns)
        pair = np.searchsorted(self._low * self.buses + self._high, low * self.buses + high)
        real = np.where(low == high, low, self.buses + pair)
        imaginary = np.where(low == high, low, real + len(self._low))
        values = np.r_[np.ones(len(rows)), 1j * np.sign(columns - rows)]
        places = np.tile(np.arange(len(rows)), 2), np.r_[real, imaginary]
        return sparse.csr_matrix((values, places), (len(rows), self.size))

    def cones(self) -> tuple[Any, list[Any]]:
        """Clarabel's cones, and the matrix that takes x into them."""
        pairs: Cliques = [clique for clique in self._cliques if len(clique) == 2]
        blocks = [self._second_order_cones(pairs)]
        cones = [clarabel.SecondOrderConeT(4)] * len(pairs)
        for clique in self._cliques:
            if len(clique) > 2:
                blocks.append(self._semidefinite_block(np.array(clique)))
                cones.append(clarabel.PSDTriangleConeT(2 * len(clique)))
        return sparse.vstack(blocks), cones

    def _second_order_cones(self, pairs: Cliques) -> Any:
        """A 2x2 block is semidefinite where W_ii + W_jj >= |(W_ii - W_jj, 2 W_ij)|."""
        i, j = np.array(pairs, int).reshape(-1, 2).T
        first = self.entries(i, i)
        second = self.entries(j, j)
        between = 2 * self.entries(i, j)
        return interleaved(
            [(first + second).real, (first - second).real, between.real, between.imag]
        )

    def _semidefinite_block(self, clique: Integers) -> Any:
        """The real matrix [[Re, -Im], [Im, Re]], as its upper triangle column by column."""
        size = len(clique)
        column, row = np.tril_indices(2 * size)
        scale = np.where(row == column, 1, math.sqrt(2))  # as Clarabel stores a triangle
        in_corner = (row < size) & (column >= size)
        rotation = np.where(in_corner, 1j, 1)  # the real part of 1j W is -Im W
        entries = self.entries(clique[row % size], clique[column % size])
        return (sparse.diags(scale * rotation) @ entries).real

    def least(self, weights: Floats, low: Floats, high: Floats) -> float:
        """A bound on weights . x over all true voltages whose squares are within these ranges.

        That is a Hermitian form in V. Minimising over the buses with no upper limit leaves its
        Schur complement, which is at least its lowest eigenvalue times the sum of the squares.
        """
        bounded = high < np.inf
        real, imaginary = weights[self.buses :].reshape(2, -1)
        form = np.zeros((self.buses, self.buses), complex)
        form[self._high, self._low] = (real - 1j * imaginary) / 2
        form += form.conj().T
        rounding = _ROUNDING * self.buses * np.abs(weights).max()
        np.fill_diagonal(form, weights[: self.buses] - rounding)
        rest = form[np.ix_(bounded, bounded)]
        if not bounded.all():
            try:
                root = linalg.cholesky(form[np.ix_(~bounded, ~bounded)], lower=True)
            except linalg.LinAlgError:
                return -math.inf
            coupling = linalg.solve_triangular(root, form[np.ix_(~bounded, bounded)], lower=True)
            rest -= coupling.conj().T @ coupling
        eigenvalue = linalg.eigvalsh(rest)[0]
        return float(min(eigenvalue * low[bounded].sum(), eigenvalue * high[bounded].sum()))


def interleaved(parts: list[Any]) -> Any:
    """The first row of each matrix, then the second of each, and so on."""
    stacked = sparse.vstack(parts, "csr")
    return stacked[np.arange(stacked.shape[0]).reshape(len(parts), -1).T.ravel()]
