const NAME_PIXELS = (8.5 * plan.jobs.reduce((sum, job) => sum + ems(job.name), 0)) / plan.jobs.length;
const PIXELS_FOR_A_JOB = Math.min(Math.max(41, 1.4 * NAME_PIXELS), 85);
const NARROWEST_HATCHED = 4; // Pixels. A hatching does not show in less, and thousands of them would swell a PDF.
const MOST_STRIPS = 50;
const [BAR, THIN_BAR, MARK_OFFSET] = [0.7, 0.2, 0.43]; // As shares of a row's height.
const AXIS_HEIGHT = 42;
const MARKS = { release: "M-3-3.5L3.5 0L-3 3.5Z", due: "M-3.5-3L3.5-3L0 3.5Z", deadline: "M0-4L4 0L0 4L-4 0Z" };

const machineTitle = (name) => (/^\d+$/.test(name) ? `Machine ${name}` : name);
const machineLabel = (name, width) => shortened(machineTitle(name), width < 600 ? 11 : 22);
const labelWidth = (width) => 14 + 12 * Math.max(...plan.machines.map((name) => ems(machineLabel(name, width))));
const jobsOf = (entries) => entries.filter((entry) => entry.kind === "job");
const finishOf = (point) => Math.max(endPlace(Math.round(point.makespan * plan.scale)), calendar?.first ?? 0);

// A long schedule wraps into strips like lines of music, so it stays readable on any screen and on paper.
function stripsOf(point, timetable, width, mostRows, onASheet = 1) {
  const [first, finish] = [calendar?.first ?? 0, finishOf(point)];
  const length = (finish - first) * 1.02 || 1;
  const paused = pausesWithin(first, finish).reduce((sum, [left, right]) => sum + right - left, 0);
  const wanted = (PIXELS_FOR_A_JOB * Math.max(...timetable.map((entries) => jobsOf(entries).length))) / (1 - paused / length);
  const needed = Math.min(Math.ceil(wanted / (width - labelWidth(width))), MOST_STRIPS);
  const count = needed <= onASheet ? needed : onASheet * Math.ceil(needed / onASheet - 0.5);
  const rows = timetable.map((entries, i) => ({ name: plan.machines[i], entries }));
  const rowsInAStrip = Math.ceil(rows.length / Math.ceil(rows.length / mostRows));
  const strips = [];
  for (let k = 0; k < count; k++) {
    const [from, to] = [first + (k * length) / count, first + ((k + 1) * length) / count];
    if (!timetable.some((entries) => jobsOf(entries).some((job) => job.to >= from && (job.setup ?? job.from) < to))) continue;
    for (let row = 0; row < rows.length; row += rowsInAStrip) {
      strips.push({ rows: rows.slice(row, row + rowsInAStrip), from, to, finish });
    }
  }
  return strips;
}

function drawStrip(parent, { rows, from, to, finish }, width, rowHeight) {
  const [left, bottom] = [labelWidth(width), rows.length * rowHeight];
  const x = (place) => left + ((Math.min(Math.max(place, from), to) - from) / (to - from)) * (width - left - 16);
  const svg = add(parent, "svg", { viewBox: `0 0 ${width} ${bottom + AXIS_HEIGHT}`, role: "img", "aria-label": "Gantt chart" });
  const [grid, bars, shades, above] = Array.from({ length: 4 }, () => add(svg, "g"));
  const isInStrip = (place) => place !== null && place > from && place <= to;
  const upright = (layer, place, kind) => add(layer, "line", { class: kind, x1: x(place), x2: x(place), y1: 0, y2: bottom + 3 });
  for (const [place, lines] of axisMarks(from, to, width - left)) {
    upright(grid, place, "grid");
    const centre = (line) => Math.min(x(place), width - 6 * ems(String(line)));
    lines.forEach((line, k) => add(grid, "text", { class: "tick", x: centre(line), y: bottom + 13 + 14 * k }, line));
  }
  if (!calendar) add(grid, "text", { x: (left + width) / 2, y: bottom + 32 }, shortened(plan.axes[2], 40));
  for (const [start, end] of pausesWithin(from, to)) {
    add(shades, "rect", { class: "pause", x: x(start), width: x(end) - x(start), height: bottom });
  }
  rows.forEach(({ name, entries }, row) => {
    const middle = (row + 0.5) * rowHeight;
    add(add(grid, "text", { class: "right", x: left - 8, y: middle }, machineLabel(name, width)), "title", {}, name);
    let reached = -1;
    for (const entry of entries.filter((entry) => entry.to >= from && entry.from < to)) {
      // Of thousands of stops, one to a pixel is enough.
      if (entry.kind !== "job" && x(entry.to) < reached + 1 && entries.length > width) continue;
      reached = x(entry.to);
      drawBar(bars, entry, x(entry.from), reached, middle, rowHeight);
      if (entry.kind !== "job") continue;
      const [start, end] = longestAtWork(Math.max(entry.from, from), Math.min(entry.to, to));
      labelJob(above, entry, [start === entry.from ? (entry.setup ?? start) : start, start, end].map(x), middle, rowHeight);
    }
    for (const job of jobsOf(entries)) drawMarks(above, job, isInStrip, x, middle, rowHeight);
  });
  if (finish >= from && finish <= to) upright(above, finish, "finish");
}

function drawBar(layer, entry, left, right, middle, rowHeight) {
  const height = rowHeight * (/setup|waiting/.test(entry.kind) ? THIN_BAR : BAR);
  const kind = entry.kind + (entry.late ? " late" : "");
  const bar = add(layer, "rect", { class: kind, x: left, y: middle - height / 2, width: Math.max(right - left, 0.5), height });
  if (right - left < NARROWEST_HATCHED && /maintenance|downtime/.test(entry.kind)) bar.classList.add("narrow");
  if (entry.colour) bar.style.fill = entry.colour;
  const lateness = entry.late ? `, late by ${time(entry.late)}` : "";
  const details = entry.number ? plan.details.map(({ heading, values }) => [heading, values[entry.number - 1]]) : [];
  const lines = details.filter(([, value]) => value).map(([heading, value]) => `\n${heading}: ${value}`);
  add(bar, "title", {}, `${entry.name}: ${shown(entry.from)} to ${shown(entry.to)}${lateness}${lines.join("")}`);
}

// A mark stands at the edge of the job's row, and a thread ties it to the bar.
function drawMarks(layer, job, isInStrip, x, middle, rowHeight) {
  for (const [kind, shape] of Object.entries(MARKS).filter(([kind]) => isInStrip(job[kind]))) {
    const [side, own] = kind === "release" ? [rowHeight, job.from] : [-rowHeight, job.to];
    const [markX, markY] = [x(job[kind]), middle + side * MARK_OFFSET];
    const thread = { class: `thread ${kind}`, x1: markX, y1: markY, x2: x(own), y2: middle + (side * BAR) / 2 };
    if (isInStrip(own)) add(layer, "line", thread);
    const mark = add(layer, "path", { class: `mark ${kind}`, d: shape, transform: `translate(${markX} ${markY})` });
    add(mark, "title", {}, `${job.name}: ${kind} ${shown(job[kind], kind !== "release")}`);
  }
}
