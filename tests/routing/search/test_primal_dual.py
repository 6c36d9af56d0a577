import numpy as np
import pytest
from scipy import optimize, sparse

from routing.search.primal_dual import COLUMN, ENTRY, ROW, iterate

MISSING_PRICE = 1.0


@pytest.mark.parametrize("seed", range(5))
def test_many_rounds_reach_the_optimum_that_highs_finds(seed):
    """Some rows are equalities and some are ranges, and each may be missed at a price."""
    random = np.random.default_rng(seed)
    amounts = (random.random((12, 30)) < 0.2) * random.uniform(0.5, 1.5, (12, 30))
    amounts[random.integers(12, size=30), np.arange(30)] = 1
    uses = sparse.csc_array(amounts)
    rows, columns, entries = np.zeros(12, ROW), np.zeros(30, COLUMN), np.zeros(uses.nnz, ENTRY)
    rows["lower"], rows["upper"] = 1, random.choice([1, 2], 12)
    rows["lowest_dual"], rows["highest_dual"] = -MISSING_PRICE, MISSING_PRICE
    columns["first"], columns["end"], columns["cost"] = uses.indptr[:-1], uses.indptr[1:], random.uniform(1, 3, 30)
    entries["row"], entries["amount"] = uses.indices, uses.data
    for _ in range(100):
        iterate(rows, columns, entries, 50, 1.0)

    with_misses = np.hstack([amounts, np.eye(12), -np.eye(12)]), rows["lower"], rows["upper"]
    best = optimize.milp(np.append(columns["cost"], np.full(24, MISSING_PRICE)), constraints=with_misses).fun
    sums = amounts @ columns["value"]
    missed = np.abs(sums - sums.clip(rows["lower"], rows["upper"])).sum()
    assert columns["cost"] @ columns["value"] + MISSING_PRICE * missed == pytest.approx(best, rel=1e-3)
    assert columns["reduced"] == pytest.approx(columns["cost"] - rows["dual"] @ amounts, abs=1e-4)
    assert columns["reduced"].min() > -1e-3
