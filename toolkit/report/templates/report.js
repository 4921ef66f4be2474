const KEYS = {
  job: "On time",
  "job late": "Late (+ by how much)",
  setup: "Setup",
  waiting: "Waiting for release",
  maintenance: "Maintenance",
  downtime: "Downtime",
  idle: "Idle, with its stops",
  pause: "Pause",
  release: "Release",
  due: "Due",
  deadline: "Hard deadline",
  finish: "Makespan",
};

const pointRows = listPoints();
const paper = matchMedia("print");
let [chosen, timetable, places, drawnWidth] = [plan.chosen, [], [], 0];

function choose(k) {
  const point = plan.points[k];
  [chosen, timetable] = [k, point.machines.map(entriesOf)];
  const [row, list] = [pointRows[k], byId("list")];
  pointRows.forEach((other) => other.classList.toggle("chosen", other === row));
  row.querySelector("input").checked = true;
  showFigures(point);
  showLegend(point);
  listJobs(point, timetable);
  draw(paper.matches);
  list.scrollTop = Math.max(Math.min(list.scrollTop, row.offsetTop - 40), row.offsetTop + row.offsetHeight + 10 - list.clientHeight);
}

function showFigures(point) {
  const texts = {
    heading: `Schedule ${chosen + 1} of ${plan.points.length}`,
    standing: point.standing,
    gaps: point.gaps.join(" "),
    changes: point.changes ?? "",
    makespan: `${point.makespan} ${plan.unit}`,
    tardiness: `${point.tardiness} ${plan.unit}`,
    late: `${point.late} of ${plan.jobs.length}`,
    setup: `${point.setup} ${plan.setupUnit}`,
    ends: calendar ? shown(finishOf(point)) : "",
  };
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text.trim();
}

// Only what this schedule has.
function showLegend(point) {
  const entries = timetable.flat();
  const used = new Set(["finish", ...entries.map((entry) => (entry.late ? "job late" : entry.kind))]);
  for (const kind of Object.keys(MARKS)) if (entries.some((entry) => (entry[kind] ?? Infinity) <= finishOf(point))) used.add(kind);
  if (pausesWithin(-Infinity, finishOf(point)).length) used.add("pause");
  const key = (kind, text) => {
    const span = add(byId("legend"), "span");
    const sample = add(span, "i", { class: kind });
    span.append(text);
    return sample;
  };
  byId("legend").replaceChildren();
  for (const [kind, text] of Object.entries(KEYS)) if (used.has(kind)) key(kind, text);
  if (plan.jobs.some((job) => job.weight !== 1)) add(byId("legend"), "span", {}, "× weight");
  for (const [name, colour] of plan.families) key("job", shortened(name, 30)).style.background = colour;
}

function draw(forPaper) {
  if (forPaper) return drawForPaper(plan.points[chosen], timetable);
  drawnWidth = document.documentElement.clientWidth;
  places = drawFront();
  byId("ring").setAttribute("transform", `translate(${places[chosen]})`);
  drawForScreen(plan.points[chosen], timetable);
  for (const id of ["list", "jobs"]) fitTables(byId(id));
}

// The nearest point is taken, so that crowded ones can be hit. Focus lets the arrow keys go on from there.
byId("front").addEventListener("click", (event) => {
  const click = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("front").getScreenCTM().inverse());
  const distances = places.map(([x, y]) => Math.hypot(x - click.x, y - click.y));
  pointRows[distances.indexOf(Math.min(...distances))].click();
});
pointRows.forEach((row, k) =>
  row.addEventListener("click", () => {
    if (k !== chosen) choose(k);
    row.querySelector("input").focus({ preventScroll: true });
  }),
);
byId("print").addEventListener("click", () => window.print());
// Browsers differ in which of these they tell.
addEventListener("beforeprint", () => draw(true));
addEventListener("afterprint", () => draw(paper.matches));
paper.addEventListener("change", () => draw(paper.matches));
addEventListener("resize", () => paper.matches || document.documentElement.clientWidth === drawnWidth || draw(false));
choose(chosen);
