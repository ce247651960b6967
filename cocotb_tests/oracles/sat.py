"""Solves each DIMACS file with Kissat, and writes its true variables, or null, to FILE.json."""

import json
import sys
from pathlib import Path

from pysat.formula import CNF
from pysat.solvers import Solver


def solve(path: str) -> list[int] | None:
    with Solver(name="kissat404", bootstrap_with=CNF(from_file=path).clauses) as solver:
        if not solver.solve():
            return None
        return [literal for literal in solver.get_model() if literal > 0]


for name in sys.argv[1:]:
    Path(f"{name}.json").write_text(json.dumps(solve(name)))
