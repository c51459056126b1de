"""Turns parametrised cvxpy expressions into matrices that are quick to fill in.

cvxpy's own support for parameters takes time and memory in proportion to parameters × variables:
several seconds for one GB plan, and a hundred times that for a plan ten times as large. Here each
parameter, and each product of a parameter with a variable, is replaced by a stand-in variable.
cvxpy compiles the parameter-free result in linear time, and a plan's numbers are substituted back
by two sparse products.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, starmap

import cvxpy as cp
import numpy as np
from cvxpy import Expression
from cvxpy.cvxcore.python.canonInterface import get_problem_matrix
from cvxpy.lin_ops.lin_op import CONSTANT_ID
from scipy import sparse

from formulations.tree import Floats, Ints


@dataclass(frozen=True)
class Rows:
    """Values = by_variable·x + by_parameter·p + by_product·(factors × operands) + constant."""

    by_variable: sparse.csr_array
    by_parameter: sparse.csr_array
    by_product: sparse.csr_array
    constant: Floats


class Lifted:
    """Groups of expressions over the same variables and parameters, each flattened into `Rows`."""

    def __init__(
        self,
        groups: Sequence[Sequence[Expression]],
        parameters: Sequence[cp.Parameter],
        decisions: Sequence[cp.Variable],
    ) -> None:
        self._stand_ins = {id(given): cp.Variable(given.shape) for given in parameters}
        self._seen: dict[int, Expression] = dict(self._stand_ins)
        self._products: list[tuple[cp.Variable, Expression, Expression]] = []
        lifted = [[self._lift(expression) for expression in group] for group in groups]
        products, factors, operands = ([p[i] for p in self._products] for i in range(3))
        lifted += [list(factors), list(operands)]

        kinds = [decisions, list(self._stand_ins.values()), products]
        variables = [variable for kind in kinds for variable in kind]
        starts = _starts([variable.size for variable in variables])
        self._first = {v.id: start for v, start in zip(variables, starts, strict=False)}
        matrix = _coefficients(
            [part for group in lifted for part in group], self._first, starts[-1]
        )
        spans = pairwise(_starts([sum(variable.size for variable in kind) for kind in kinds]))
        x, p, product = (matrix[:, span] for span in starmap(slice, spans))
        constant = matrix[:, [-1]].toarray().ravel()
        edges = _starts([sum(part.size for part in group) for group in lifted])
        *self.groups, self._factors, self._operands = (
            Rows(x[rows], p[rows], product[rows], constant[rows])
            for rows in starmap(slice, pairwise(edges))
        )
        if self._factors.by_product.nnz:
            raise ValueError("multiply parameters together in their source, not in cvxpy")
        self._nesting, inner = 0, abs(self._operands.by_product)
        while inner.nnz:
            self._nesting, inner = self._nesting + 1, inner @ abs(self._operands.by_product)

    def entries(self, variable: cp.Variable) -> Ints:
        """Where a variable lies in x."""
        return np.arange(variable.size) + self._first[variable.id]

    def filled(self, values: Sequence[Floats]) -> "Filled":
        """Substitute a value for each parameter, in the order in which they were given."""
        known = np.concatenate([np.zeros(0), *values])
        factors = self._factors.by_parameter @ known + self._factors.constant

        def scaled(operands: sparse.csr_array) -> sparse.csr_array:
            data = operands.data * np.repeat(factors, np.diff(operands.indptr))
            return sparse.csr_array((data, operands.indices, operands.indptr), operands.shape)

        operands = self._operands
        fixed = operands.by_parameter @ known + operands.constant
        filled = Filled(known, scaled(operands.by_variable), factors * fixed)
        for _ in range(self._nesting):  # each pass settles the products inside one more level
            products = scaled(filled.matrix(operands))
            filled = Filled(known, products, factors * filled.constants(operands))
        return filled

    def _lift(self, expression: Expression) -> Expression:
        if id(expression) not in self._seen:
            parts = [self._lift(part) for part in expression.args]
            if all(new is old for new, old in zip(parts, expression.args, strict=True)):
                lifted = expression
            elif isinstance(expression, cp.multiply) and not any(p.is_constant() for p in parts):
                factor = next(i for i, part in enumerate(expression.args) if part.is_constant())
                lifted = cp.Variable(expression.shape)
                self._products.append((lifted, parts[factor], parts[1 - factor]))
            else:
                lifted = expression.copy(parts)
            self._seen[id(expression)] = lifted
        return self._seen[id(expression)]


@dataclass(frozen=True)
class Filled:
    """With the parameters known, the products are `products`·x + `product_constants`."""

    known: Floats
    products: sparse.csr_array
    product_constants: Floats

    def matrix(self, rows: Rows) -> sparse.csr_array:
        return sparse.csr_array(rows.by_variable + rows.by_product @ self.products)

    def constants(self, rows: Rows) -> Floats:
        known = rows.by_parameter @ self.known + rows.by_product @ self.product_constants
        return np.asarray(known + rows.constant)

    def values(self, rows: Rows, point: Floats) -> Floats:
        decided = rows.by_variable @ point + rows.by_product @ (self.products @ point)
        return np.asarray(decided + self.constants(rows))


def _coefficients(parts: list[Expression], first: dict[int, int], width: int) -> sparse.csr_array:
    """A row for each entry of these affine expressions. The last column holds the constants.

    This is the last step of `Problem.get_problem_data`, and a tenth of its time. The rest checks
    and rewrites expressions that are not affine.
    """
    height, columns = sum(part.size for part in parts), dict(first)
    linear = [part.canonical_form[0] for part in parts]
    stacked = sparse.coo_array(
        get_problem_matrix(linear, width, columns, {CONSTANT_ID: 1}, {CONSTANT_ID: 0}, height)
    )
    column, row = np.divmod(stacked.row, height)
    matrix = sparse.csr_array((stacked.data, (row, column)), (height, width + 1))
    matrix.eliminate_zeros()
    return matrix


def _starts(sizes: Sequence[int]) -> list[int]:
    return [0, *np.cumsum(sizes).tolist()]
