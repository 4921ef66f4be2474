"""Add constraints of your own to the compact MILP, sweep it, and write it out for another solver."""

import pyomo.environ as pyo

import upmsp
from upmsp.models import CompactModel

instance = upmsp.paper_example()
print("As it stands:", upmsp.solve(instance, "exact"), sep="\n")

compact = CompactModel(instance, windows=3)
model = compact.model
machines = range(1, instance.machine_count + 1)

# Jobs 2 and 5 may not share a machine.
model.apart = pyo.Constraint(machines, rule=lambda _, i: model.assigned[i, 2] + model.assigned[i, 5] <= 1)
# Job 4 must have ended by the time that job 2 does.
model.ordered = pyo.Constraint(expr=model.completion[4] <= model.completion[2])

result = upmsp.sweep(compact)
print("\nWith the two constraints:", result, result.pick("tardiness").schedule, sep="\n")

# A file holds one step of the sweep: the least tardiness under a cap on the makespan.
model.makespan.setub(result.front[0].makespan)
compact.write("extended.lp")
