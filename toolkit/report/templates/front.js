const FRONT_HEIGHT = 300;

// Returns where each point is.
function drawFront() {
  const svg = byId("front");
  const width = Math.max(svg.parentElement.clientWidth, 280);
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${FRONT_HEIGHT}`);
  const makespans = [...plan.points.map((point) => point.makespan), ...plan.open.slice(0, 1).map((cell) => cell[0])];
  const tardinesses = [...plan.points.map((point) => point.tardiness), ...plan.open.slice(-1).map((cell) => cell[2])];
  const [left, right, top, bottom] = [36 + 12 * ems(String(Math.ceil(tardinesses[0]))), width - 15, 5, FRONT_HEIGHT - 45];
  const labels = (right - left) / labelRoom(makespans[0]);
  const [across, up] = [axis(makespans, left, right, labels), axis(tardinesses, bottom, top, 7)];
  for (const [from, to, low, high] of plan.open) {
    const [x, y] = [across.at(from), up.at(high ?? Infinity)];
    add(svg, "rect", { class: "open", x, y, width: across.at(to ?? Infinity) - x, height: up.at(low) - y });
  }
  for (const value of across.marks) {
    add(svg, "line", { class: "grid", x1: across.at(value), x2: across.at(value), y1: top, y2: bottom + 3 });
    add(svg, "text", { x: across.at(value), y: bottom + 13 }, value);
  }
  for (const value of up.marks) {
    add(svg, "line", { class: "grid", x1: left - 3, x2: right, y1: up.at(value), y2: up.at(value) });
    add(svg, "text", { class: "right", x: left - 7, y: up.at(value) }, value);
  }
  add(svg, "text", { x: (left + right) / 2, y: bottom + 33 }, shortened(plan.axes[0], 40));
  add(svg, "text", { transform: `translate(9 ${bottom / 2}) rotate(-90)` }, shortened(plan.axes[1], 36));
  const places = plan.points.map((point) => [across.at(point.makespan), up.at(point.tardiness)]);
  add(svg, "path", { class: "steps", d: `M${places[0]}` + places.map(([x, y]) => `H${x}V${y}`).join("") });
  add(svg, "circle", { id: "ring", r: 10 });
  plan.points.forEach((point, k) => {
    const dot = add(svg, "circle", { class: point.proven ? "point proven" : "point", cx: places[k][0], cy: places[k][1], r: 5 });
    add(dot, "title", {}, describe(point, k));
  });
  return places;
}

const describe = (point, k) => `Point ${k + 1}: makespan ${point.makespan}, tardiness ${point.tardiness}`;

function axis(values, from, to, count) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = (most - least) * 0.08 || 1;
  const [low, high] = [Math.max(least - margin, -0.08 * (most + margin)), most + margin];
  const at = (value) => from + Math.min(Math.max((value - low) / (high - low), 0), 1) * (to - from);
  return { marks: roundNumbers(low, high, count), at };
}

// Returns the rows.
function listPoints() {
  const numbers = (heading, key) => {
    const format = aligned(plan.points.map((point) => point[key]));
    return { heading, kind: "", cell: (point) => format(point[key]) };
  };
  const columns = [
    { heading: "Point", kind: "name", cell: () => "" },
    numbers("Makespan", "makespan"),
    numbers("Tardiness", "tardiness"),
    numbers("Late jobs", "late"),
    numbers(plan.setupUnit ? `Setup (${shortened(plan.setupUnit, 10)})` : "Setup", "setup"),
    ...(plan.points[0].moved ? [{ heading: "Moved", kind: "", cell: (point) => point.moved.length }] : []),
    { heading: "Proven", kind: "", cell: (point) => (point.proven ? "yes" : "no") },
    { heading: "Note", kind: "text", cell: (point) => point.role },
  ];
  fillTable(byId("points"), columns, plan.points);
  const rows = [...byId("points").tBodies[0].rows];
  rows.forEach((row, k) => {
    const label = add(row.cells[0], "label");
    add(label, "input", { type: "radio", name: "point", autocomplete: "off", "aria-label": describe(plan.points[k], k) });
    label.append(` ${k + 1}`);
  });
  return rows;
}
