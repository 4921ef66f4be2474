"""Solve a small plant, choose a schedule, and save it as a picture, a page and a workbook."""

import matplotlib.pyplot as plt

import upmsp

instance = upmsp.generate(15, 3, max_setup=9, due_dates="spread").replace(
    name="Week 12",
    unit="min",
    job_names=[f"Order {number}" for number in range(101, 116)],
    machine_names=["Press", "Lathe", "Mill"],
)
result = upmsp.solve(instance, "nica", evaluations=20_000)

# Accept a makespan up to 10% above the least, and be as punctual as that allows.
point = result.pick(max_makespan=1.1 * result.pick("makespan").makespan)
print(point.schedule)

figure, (above, below) = plt.subplots(2, figsize=(10, 7), layout="constrained")
upmsp.plot_front(result, above, chosen=point)
upmsp.plot_gantt(point, below)
figure.savefig("plan.png", dpi=150)

upmsp.write_report(result, "plan.html", chosen=point)
upmsp.write_timetable(point, "plan.xlsx")
