// A place is where a time lies on the Gantt chart's axis: the time itself, or with a calendar its days since 1970.
const calendar = plan.calendar;
const pauses = calendar?.pauses ?? [];
const time = (ticks) => String(ticks / plan.scale);
const startPlace = (ticks) => (calendar ? calendar.starts[ticks] : ticks / plan.scale);
const endPlace = (ticks) => calendar?.ends[ticks] ?? startPlace(ticks);

function dateParts(place) {
  const moment = new Date(Math.round(place * 86400) * 1000);
  return {
    weekday: calendar.weekdays[(moment.getUTCDay() + 6) % 7],
    day: `${moment.getUTCDate()} ${calendar.months[moment.getUTCMonth()]}`,
    year: moment.getUTCFullYear(),
    hour: moment.toISOString().slice(-13, -8),
  };
}

// The year is given only far from the plan's start. What is due by midnight is due on the day before, at 24:00.
function shown(place, isLimit = false) {
  if (!calendar) return String(place);
  const endsDay = isLimit && Number.isInteger(place);
  const { weekday, day, year, hour } = dateParts(endsDay ? place - 1 : place);
  return `${weekday} ${day}${Math.abs(place - calendar.first) > 180 ? ` ${year}` : ""} ${endsDay ? "24:00" : hour}`;
}

// The ticks that fit in so many pixels, each as [place, lines of text].
function axisMarks(from, to, pixels) {
  if (!calendar) return roundNumbers(from, to, pixels / labelRoom(to)).map((value) => [value, [value]]);
  const needsYears = to - calendar.first > 300;
  const least = ((to - from) * (needsYears ? 80 : 58)) / pixels;
  const step = calendar.steps.find((days) => days >= least) ?? 7 * Math.ceil(least / 7);
  const first = Math.ceil((from - calendar.monday) / step);
  return Array.from({ length: Math.floor((to - calendar.monday) / step) - first + 1 }, (_, k) => {
    const place = calendar.monday + (first + k) * step;
    const { weekday, day, year, hour } = dateParts(place);
    if (needsYears && step >= 1) return [place, [`${weekday} ${day}`, year]];
    return [place, hour === "00:00" ? [weekday, day] : k || dateParts(place + step).hour === "00:00" ? [hour] : [hour, `${weekday} ${day}`]];
  });
}

const pausesWithin = (from, to) => pauses.filter(([left, right]) => right > from && left < to);

function longestAtWork(from, to) {
  const edges = [from, ...pausesWithin(from, to).flat(), to];
  const parts = Array.from({ length: edges.length / 2 }, (_, k) => edges.slice(2 * k, 2 * k + 2));
  return parts.reduce((best, part) => (part[1] - part[0] > best[1] - best[0] ? part : best));
}

const TITLES = {
  "closing setup": "Closing setup",
  maintenance: "Maintenance",
  downtime: "Downtime",
  idle: "Idle, with its stops",
};

// What a machine does, in order. `from`, `to`, `setup` and the job's dates are places.
function entriesOf(numbers, machine) {
  const entries = [];
  let clock = 0;
  let setup = null;
  for (let k = 0; k < numbers.length; k += 2) {
    const [kind, number] = [plan.kinds[numbers[k] % plan.kinds.length], Math.floor(numbers[k] / plan.kinds.length)];
    const from = startPlace(clock);
    clock += numbers[k + 1];
    if (kind === "gap") continue;
    const [job, entry] = [plan.jobs[number - 1], { kind, from, to: Math.max(from, endPlace(clock)), setup }];
    if (kind === "job") Object.assign(entry, job, datesOf(job, machine), { number, late: Math.max(0, clock - (job.due ?? clock)) });
    else entry.name = TITLES[kind] ?? `${kind === "setup" ? "Setup for" : "Waiting for the release of"} ${job.name}`;
    setup = kind.endsWith("setup") ? from : kind === "waiting" ? setup : null;
    entries.push(entry);
  }
  return entries;
}

function datesOf({ due, deadline, releases }, machine) {
  const release = releases[machine] ?? releases[0];
  return {
    release: release ? startPlace(release) : null,
    due: due === null ? null : endPlace(due),
    deadline: deadline === null ? null : endPlace(deadline),
  };
}
