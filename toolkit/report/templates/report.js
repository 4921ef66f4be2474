const pointRows = [...byId("points").tBodies[0].rows];
const places = drawFront();

// What a machine does, in order. A window lists job, setup and processing time in turn, and last its closing setup.
function entriesOf({ windows, maintenances }, i) {
  const machine = plan.machines[i];
  const entries = [];
  for (let b = 0; b < Math.max(windows.length, maintenances); b++) {
    const numbers = windows[b] ?? [];
    let clock = b * machine.period;
    for (let k = 0; k + 2 < numbers.length; k += 3) {
      const { name, shorter, due } = plan.jobs[numbers[k] - 1];
      const start = clock + numbers[k + 1];
      const end = start + numbers[k + 2];
      if (start > clock) entries.push({ kind: "setup", name: `Setup for ${name}`, start: clock, end: start });
      entries.push({ kind: "job", name, shorter, setup: clock, start, end, due, late: Math.max(0, end - (due ?? end)) });
      clock = end;
    }
    if (b >= maintenances) continue;
    const closing = numbers.at(-1);
    if (closing) entries.push({ kind: "setup", name: "Closing setup", start: clock, end: clock + closing });
    const start = b * machine.period + machine.window;
    entries.push({ kind: "maintenance", name: "Maintenance", setup: closing ? clock : start, start, end: (b + 1) * machine.period });
  }
  return entries;
}

function drawFront() {
  const svg = byId("front");
  const [makespans, tardinesses] = ["makespan", "tardiness"].map((key) => plan.points.map((point) => point[key]));
  const left = 36 + 12 * ems(String(tardinesses[0]));
  const [across, up] = [axis(makespans, left, 585), axis(tardinesses, 245, 5)];
  for (const value of across.marks) {
    add(svg, "line", { class: "grid", x1: across.at(value), x2: across.at(value), y1: 5, y2: 248 });
    add(svg, "text", { x: across.at(value), y: 258 }, value);
  }
  for (const value of up.marks) {
    add(svg, "line", { class: "grid", x1: left - 3, x2: 585, y1: up.at(value), y2: up.at(value) });
    add(svg, "text", { class: "right", x: left - 7, y: up.at(value) }, value);
  }
  add(svg, "text", { x: (left + 585) / 2, y: 278 }, shortened(plan.axes[0], 40));
  add(svg, "text", { transform: "translate(9 125) rotate(-90)" }, shortened(plan.axes[1], 36));
  const places = plan.points.map((point) => [across.at(point.makespan), up.at(point.tardiness)]);
  add(svg, "path", { class: "steps", d: `M${places[0]}` + places.map(([x, y]) => `H${x}V${y}`).join("") });
  add(svg, "circle", { id: "ring", r: 10 });
  plan.points.forEach((point, k) => {
    const dot = add(svg, "circle", { class: point.proven ? "point proven" : "point", cx: places[k][0], cy: places[k][1], r: 5 });
    add(dot, "title", {}, `Point ${k + 1}: makespan ${point.makespan}, tardiness ${point.tardiness}`);
  });
  return places;
}

function axis(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = (most - least) * 0.08 || 1;
  const [low, high] = [least - margin, most + margin];
  return { marks: roundNumbers(low, high, 7), at: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

function listJobs(timetable) {
  byId("jobs").replaceChildren();
  timetable.forEach((entries, i) => {
    const block = add(byId("jobs"), "div");
    const table = add(block, "table");
    // The machine's name is in the table's head, which is printed again on each page.
    const head = add(table, "thead");
    add(add(add(head, "tr"), "th", { class: "machine", colspan: 6 }), "h3", {}, machineTitle(plan.machines[i].name));
    if (!entries.some((entry) => entry.kind === "job")) return add(block, "p", {}, "No jobs.");
    addRow(head, "th", "", ["Job", "Set up at", "Start", "End", "Due", "Late by"]);
    const body = add(table, "tbody");
    for (const { kind, name, setup, start, end, due, late } of entries.filter((entry) => entry.kind !== "setup")) {
      const times = [setup < start ? setup : null, start, end, due, late || null];
      addRow(body, "td", kind + (late ? " late" : ""), [name, ...times.map((ticks) => (ticks == null ? "" : time(ticks)))]);
    }
  });
}

function addRow(parent, tag, kind, cells) {
  const row = add(parent, "tr", { class: kind });
  cells.forEach((cell, column) => add(row, tag, column ? {} : { class: "name" }, cell));
}

function choose(k) {
  const point = plan.points[k];
  const timetable = point.machines.map(entriesOf);
  const [row, list] = [pointRows[k], byId("list")];
  pointRows.forEach((other) => other.classList.toggle("chosen", other === row));
  row.querySelector("input").checked = true;
  list.scrollTop = Math.max(Math.min(list.scrollTop, row.offsetTop - 40), row.offsetTop + 40 - list.clientHeight);
  byId("ring").setAttribute("transform", `translate(${places[k]})`);
  byId("heading").textContent = `Schedule ${k + 1} of ${plan.points.length}`;
  byId("standing").textContent = point.standing;
  for (const key of ["makespan", "tardiness"]) byId(key).textContent = `${point[key]} ${plan.unit}`.trim();
  byId("late").textContent = `${timetable.flat().filter((entry) => entry.late).length} of ${plan.jobs.length}`;
  drawGantt(point, timetable);
  listJobs(timetable);
}

// The nearest point is taken, so that crowded ones can be hit. Focus lets the arrow keys go on from there.
byId("front").addEventListener("click", (event) => {
  const click = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("front").getScreenCTM().inverse());
  const distances = places.map(([x, y]) => Math.hypot(x - click.x, y - click.y));
  pointRows[distances.indexOf(Math.min(...distances))].click();
});
pointRows.forEach((row, k) =>
  row.addEventListener("click", () => {
    if (!row.classList.contains("chosen")) choose(k);
    row.querySelector("input").focus({ preventScroll: true });
  }),
);
byId("print").addEventListener("click", () => window.print());
choose(plan.chosen);
