const WIDTH = 1150;
const JOBS_TO_A_STRIP = 28;
const ROWS_TO_A_STRIP = 25;
const FONT_SIZES = [12, 10, 8.5];

// A long schedule wraps into strips like lines of music, so it stays readable on a screen and on paper.
function drawGantt(point, timetable) {
  const busiest = Math.max(...timetable.map((entries) => entries.filter((entry) => entry.kind === "job").length));
  const strips = Math.min(Math.ceil(busiest / JOBS_TO_A_STRIP), 50);
  const span = ((point.makespan * 1.02 || 1) * plan.scale) / strips;
  const rows = timetable.map((entries, i) => ({ name: plan.machines[i].name, entries }));
  byId("gantt").replaceChildren();
  for (let strip = 0; strip < strips; strip++) {
    for (let first = 0; first < rows.length; first += ROWS_TO_A_STRIP) {
      drawStrip(point, rows.slice(first, first + ROWS_TO_A_STRIP), strip * span, (strip + 1) * span);
    }
  }
}

function drawStrip(point, rows, from, to) {
  const rowHeight = Math.max(34, Math.min(72, 560 / plan.machines.length));
  const bottom = rows.length * rowHeight;
  const left = 14 + 12 * Math.max(...plan.machines.map((machine) => ems(machineLabel(machine.name))));
  const x = (ticks) => left + ((Math.min(Math.max(ticks, from), to) - from) / (to - from)) * (WIDTH - left - 24);
  const svg = add(byId("gantt"), "svg", { viewBox: `0 0 ${WIDTH} ${bottom + 42}`, role: "img", "aria-label": "Gantt chart" });
  const upright = (value, kind) =>
    add(svg, "line", { class: kind, x1: x(value * plan.scale), x2: x(value * plan.scale), y1: 0, y2: bottom + 3 });
  for (const value of roundNumbers(from / plan.scale, to / plan.scale, 14)) {
    upright(value, "grid");
    add(svg, "text", { x: x(value * plan.scale), y: bottom + 13 }, value);
  }
  add(svg, "text", { x: (left + WIDTH) / 2, y: bottom + 32 }, shortened(plan.axes[2], 60));
  rows.forEach(({ name, entries }, row) => {
    const middle = (row + 0.5) * rowHeight;
    add(add(svg, "text", { class: "right", x: left - 8, y: middle }, machineLabel(name)), "title", {}, name);
    for (const entry of entries.filter(({ start, end }) => end >= from && start < to)) {
      drawBar(svg, entry, x(entry.start), x(entry.end), middle, rowHeight * (entry.kind === "setup" ? 0.24 : 0.8));
      if (entry.kind === "job") labelJob(svg, entry, [entry.setup, entry.start, entry.end].map(x), middle, rowHeight);
    }
  });
  if (point.makespan * plan.scale >= from && point.makespan * plan.scale <= to) upright(point.makespan, "finish");
}

const machineTitle = (name) => (/^\d+$/.test(name) ? `Machine ${name}` : name);
const machineLabel = (name) => shortened(machineTitle(name), 22);

function drawBar(svg, entry, left, right, middle, height) {
  const kind = entry.kind + (entry.late ? " late" : "");
  const width = Math.max(right - left, 0.5);
  const bar = add(svg, "rect", { class: kind, x: left, y: middle - height / 2, width, height });
  const lateness = entry.late ? `, late by ${time(entry.late)}` : "";
  add(bar, "title", {}, `${entry.name}: ${time(entry.start)} to ${time(entry.end)}${lateness}`);
}

// A name too large for its bar goes by the job's setup.
function labelJob(svg, job, [setup, start, end], middle, rowHeight) {
  const rooms = {
    inside: [end - start, 0.8 * rowHeight, middle],
    aboveSetup: [start - setup, 0.28 * rowHeight, middle - 0.27 * rowHeight],
    acrossSetup: [start - setup, 0.8 * rowHeight, middle],
  };
  for (const [lines, size, angle, room] of labelAttempts(job)) {
    const [width, height, y] = rooms[room];
    const extent = [size * Math.max(...lines.map(ems)) + 3, size * 1.1 * lines.length];
    const [wide, tall] = angle ? extent.reverse() : extent;
    if (wide > width || tall > height) continue;
    const [x, kind] = room === "inside" ? [(start + end) / 2, job.late ? "job late" : "job"] : [start - wide / 2, ""];
    lines.forEach((line, k) => {
      const place = { transform: `translate(${x} ${y}) rotate(${angle})`, y: (k - (lines.length - 1) / 2) * size * 1.15 };
      add(svg, "text", { class: kind, ...place }, line).style.fontSize = `${size}px`;
    });
    return;
  }
}

// [lines, font size, angle, room], best first.
function* labelAttempts({ name, shorter, late }) {
  const words = name.split(" ");
  const half = Math.ceil(words.length / 2);
  const names = words.length > 1 ? [[name], [words.slice(0, half).join(" "), words.slice(half).join(" ")]] : [[name]];
  const remarked = late ? names.map((lines) => [...lines, `+${time(late)}`]) : [];
  for (const versions of [remarked, names]) {
    for (const size of FONT_SIZES) for (const lines of versions) yield [lines, size, 0, "inside"];
  }
  for (const size of FONT_SIZES.slice(1)) for (const lines of names) yield [lines, size, -90, "inside"];
  for (const size of FONT_SIZES.slice(1)) yield [[name], size, 0, "aboveSetup"];
  yield [[name], FONT_SIZES.at(-1), -90, "acrossSetup"];
  for (const abbreviation of shorter) {
    if (late) yield [[abbreviation, `+${time(late)}`], FONT_SIZES.at(-1), 0, "inside"];
    for (const [angle, room] of [[0, "inside"], [-90, "inside"], [-90, "acrossSetup"]]) {
      yield [[abbreviation], FONT_SIZES.at(-1), angle, room];
    }
  }
}
