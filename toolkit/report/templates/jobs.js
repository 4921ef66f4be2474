const MOST_STOPS_IN_A_RUN = 20;
const LONGEST_UNBROKEN = 24; // Letters. A longer text wraps.

const isListed = (entry) => !/setup|waiting/.test(entry.kind);

function listJobs(point, timetable) {
  const listed = timetable.flat().filter(isListed);
  const columns = jobColumns(point, listed);
  byId("jobs").replaceChildren();
  byId("jobs").classList.toggle("wide", columns.length > 6 || calendar !== null);
  byId("jobs").style.setProperty("--fit", Math.min(1, PAPER.width / widthOnPaper(columns, listed)));
  timetable.forEach((entries, i) => {
    const block = add(byId("jobs"), "div");
    const table = add(block, "table");
    // The names of the machine and the plan are in the table's head, which is printed again on each page.
    const title = add(add(add(table, "thead"), "tr"), "th", { class: "machine", colspan: columns.length });
    add(title, "span", { class: "running" }, runningHead());
    add(title, "h3", {}, machineTitle(plan.machines[i]));
    if (!jobsOf(entries).length) return add(block, "p", {}, "No jobs.");
    fillTable(table, columns, withRunsOfStopsJoined(entries.filter(isListed)), (entry) => entry.kind + (entry.late ? " late" : ""));
  });
}

// The same for every machine. Those past the first six are there only if some job has a value.
function jobColumns(point, entries) {
  const places = entries.flatMap(({ from, to, due, setup, release, deadline }) => [from, to, due, setup, release, deadline]);
  const format = calendar ? (place, isLimit) => (place == null ? "" : shown(place, isLimit)) : aligned(places);
  const lateness = (entry) => (entry.late ? entry.late / plan.scale : null);
  const lateFormat = aligned(entries.map(lateness));
  const lateHeading = calendar ? `Late by (${shortened(plan.unit, 10)})` : "Late by";
  const earlier = new Map(point.moved ?? []);
  const times = (heading, key, isLimit) => ({ heading, kind: calendar ? "date" : "", cell: (entry) => format(entry[key], isLimit) });
  const text = (heading, kind, cell) => {
    const long = entries.some((entry) => (cell(entry) ?? "").length > LONGEST_UNBROKEN);
    return { heading, kind: long ? `${kind} long` : kind, cell };
  };
  const more = [
    times("Release", "release"),
    times("Hard deadline", "deadline", true),
    text("Was on", "text", (entry) => entry.number && earlier.get(entry.name)),
    ...plan.details.map(({ heading, numeric, values }) => text(heading, numeric ? "" : "text", (entry) => values[entry.number - 1])),
  ];
  return [
    text("Job", "name", (entry) => entry.name),
    times("Set up at", "setup"),
    times("Start", "from"),
    times("End", "to"),
    times("Due", "due", true),
    { heading: lateHeading, kind: "lateness", cell: (entry) => lateFormat(lateness(entry)) },
    ...more.filter(({ cell }) => entries.some(cell)),
  ];
}

// Paper cannot scroll, so a table with many columns is printed smaller.
function widthOnPaper(columns, entries) {
  const widest = (texts) => texts.reduce((most, text) => Math.max(most, ems(String(text ?? ""))), 0);
  const width = ({ heading, kind, cell }) =>
    Math.max(1.15 * widest(heading.split(" ")), kind.includes("long") ? 13 : widest(entries.map(cell)));
  return columns.reduce((sum, column) => sum + 9 + 10.5 * width(column), 0);
}

function withRunsOfStopsJoined(entries) {
  const runs = [];
  for (const entry of entries) {
    if (entry.kind === "job" || (runs.at(-1)?.[0].kind ?? "job") === "job") runs.push([]);
    runs.at(-1).push(entry);
  }
  const joined = (run) => ({ ...run[0], name: `${run.length} stops`, to: run.at(-1).to });
  return runs.flatMap((run) => (run.length > MOST_STOPS_IN_A_RUN ? joined(run) : run));
}
