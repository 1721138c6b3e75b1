"""Solves MPS and LP files with HiGHS or Clarabel, each on one thread.

    python solve.py highs|clarabel SECONDS GAP FILE...

It prints a line of JSON for each file: status (optimal, feasible, infeasible or
unknown), objective and seconds, which leave out reading the file. Clarabel has
no reader, so HiGHS reads for both. GAP is for integer models, which only HiGHS solves.
"""

import json
import sys
import time
from typing import NamedTuple

import highspy


class Result(NamedTuple):
    status: str
    objective: float
    seconds: float


def read(path: str) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    if highs.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path}")
    return highs


def solve_highs(path: str, limit: float, gap: float) -> Result:
    highs = read(path)
    highs.setOptionValue("time_limit", limit)
    highs.setOptionValue("mip_rel_gap", gap)
    began = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - began
    info = highs.getInfo()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return Result("infeasible", 0, seconds)
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return Result("optimal", info.objective_function_value, seconds)
    if info.primal_solution_status == int(highspy.kSolutionStatusFeasible):
        return Result("feasible", info.objective_function_value, seconds)
    return Result("unknown", 0, seconds)


def solve_clarabel(path: str, limit: float, _gap: float) -> Result:
    """States the model as min x'Px/2 + q'x with Ax + s = b, and s zero or nonnegative."""
    import clarabel  # only this solver needs these three
    import numpy as np
    from scipy import sparse

    model = read(path).getModel()
    lp, hessian = model.lp_, model.hessian_
    if any(kind != highspy.HighsVarType.kContinuous for kind in lp.integrality_):
        sys.exit(f"Clarabel takes only continuous variables, unlike those of {path}")
    n, a = lp.num_col_, lp.a_matrix_
    sign = -1 if lp.sense_ == highspy.ObjSense.kMaximize else 1
    p = sparse.csc_matrix((n, n))
    if hessian.dim_ > 0:  # HiGHS keeps the lower triangle, and Clarabel wants the upper
        entries = (hessian.value_, hessian.index_, hessian.start_)
        p = sign * sparse.csc_matrix(entries, (n, n)).T.tocsc()
    q = sign * np.array(lp.col_cost_)
    rows = sparse.csc_matrix((a.value_, a.index_, a.start_), (lp.num_row_, n))
    rows = sparse.vstack([rows, sparse.identity(n)], format="csr")
    lo = np.concatenate([lp.row_lower_, lp.col_lower_])
    hi = np.concatenate([lp.row_upper_, lp.col_upper_])
    equal = lo == hi
    below, above = ~equal & np.isfinite(hi), ~equal & np.isfinite(lo)
    matrix = sparse.vstack([rows[equal], rows[below], -rows[above]], format="csc")
    b = np.concatenate([hi[equal], hi[below], -lo[above]])
    cones = [
        clarabel.ZeroConeT(int(equal.sum())),
        clarabel.NonnegativeConeT(int(below.sum() + above.sum())),
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit, settings.max_threads = False, limit, 1

    began = time.perf_counter()
    solution = clarabel.DefaultSolver(p, q, matrix, b, cones, settings).solve()
    seconds = time.perf_counter() - began
    if solution.status == clarabel.SolverStatus.Solved:
        return Result("optimal", sign * solution.obj_val + lp.offset_, seconds)
    if solution.status == clarabel.SolverStatus.PrimalInfeasible:
        return Result("infeasible", 0, seconds)
    return Result("unknown", 0, seconds)


def main() -> None:
    solvers = {"highs": solve_highs, "clarabel": solve_clarabel}
    if len(sys.argv) < 5 or sys.argv[1] not in solvers:
        sys.exit(__doc__)
    name, limit, gap, *paths = sys.argv[1:]
    for path in paths:
        result = solvers[name](path, float(limit), float(gap))
        print(json.dumps(result._asdict()), flush=True)


if __name__ == "__main__":
    main()
