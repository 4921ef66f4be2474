"""HiGHS beside the user's own solvers."""

import importlib.util
import subprocess
import sys

import highspy
import numpy as np
import psutil
import pytest

from upmsp.models.budget import Budget
from upmsp.models.highs import LinearProgram
from upmsp.models.highs.worker import new_highs

SOLVERS = {
    "ours": """
import upmsp
from upmsp.models import CompactModel, budget, highs
print(highs.solve(CompactModel(upmsp.Instance([[3, 4]], due=[0, 0])).model, budget.Budget()).objective)
""",
    "ortools": """
from ortools.sat.python import cp_model
model, solver = cp_model.CpModel(), cp_model.CpSolver()
model.maximize(model.new_int_var(0, 10, "x"))
solver.solve(model)
print(solver.objective_value)
""",
}


def least_of_a_small_program():
    program = LinearProgram(Budget())
    program.add_rows(np.array([2.0]), np.array([np.inf]))
    program.add_columns(np.array([3.0]), np.array([[1.0]]))
    return program.solve()[0]


def users_own_solve(threads):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", threads)
    solver.addVars(1, np.zeros(1), np.ones(1))
    return solver.run()


def test_highs_keeps_to_one_thread_whatever_the_users_own_solves_take():
    assert new_highs({}).getOptionValue("threads")[1] == 1
    assert least_of_a_small_program() == 6
    assert users_own_solve(threads=8) == highspy.HighsStatus.kOk
    with_the_users_pool = psutil.Process().num_threads()
    assert least_of_a_small_program() == 6
    assert psutil.Process().num_threads() < with_the_users_pool
    assert users_own_solve(threads=2) == highspy.HighsStatus.kOk
    assert least_of_a_small_program() == 6


@pytest.mark.skipif(not importlib.util.find_spec("ortools"), reason="ortools is not installed")
@pytest.mark.parametrize("order", [("ours", "ortools"), ("ortools", "ours")], ids="-then-".join)
def test_highs_shares_a_process_with_ortools(order):
    done = subprocess.run([sys.executable, "-c", "".join(map(SOLVERS.get, order))], capture_output=True, text=True)
    assert list(map(float, done.stdout.split())) == [10, 10], done.stderr
