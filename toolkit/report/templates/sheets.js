// The chart is drawn for the screen's width, and again for paper, in pixels of a landscape A4 sheet inside its margins.
const PAPER = { width: 1040, height: 704, leastRow: 26, roomyRow: 52, lineOfText: 17, heading: 78 };
const ROWS_THAT_SHARE_A_SHEET = 10;

function drawForScreen(point, timetable) {
  const width = Math.max(byId("gantt").clientWidth, 280);
  const rowHeight = Math.max(40, Math.min(76, 560 / plan.machines.length));
  byId("gantt").replaceChildren();
  for (const strip of stripsOf(point, timetable, width, 25)) drawStrip(byId("gantt"), strip, width, rowHeight);
}

// The strips fill their sheets, but for a plan so small that its tables fit under the chart.
function drawForPaper(point, timetable) {
  const lengths = timetable.map((entries) => 3 + entries.filter(isListed).length);
  const sideBySide = timetable.length <= 2 && !byId("jobs").classList.contains("wide");
  const tableRows = sideBySide ? Math.max(...lengths) : lengths.reduce((sum, length) => sum + length);
  const notes = [...byId("read").children].reduce((sum, note) => sum + linesOnPaper(note.textContent), 0);
  const small = tableRows <= ROWS_THAT_SHARE_A_SHEET && notes <= 5 && !byId("jobs").querySelector(".long");
  const legend = linesOnPaper([...byId("legend").children].map((key) => `${key.textContent}${"0".repeat(8)}`).join(""));
  const remarks = linesOnPaper(byId("gaps").textContent) + linesOnPaper(byId("changes").textContent);
  const first = PAPER.height - PAPER.heading - (legend + remarks + (small ? tableRows + notes + 5 : 0)) * PAPER.lineOfText;
  const later = PAPER.height - (legend + 2) * PAPER.lineOfText;
  const onASheet = Math.max(1, Math.floor(first / (timetable.length * PAPER.roomyRow + AXIS_HEIGHT)));
  const strips = stripsOf(point, timetable, PAPER.width, Math.floor((first - AXIS_HEIGHT) / PAPER.leastRow), onASheet);
  byId("gantt").replaceChildren();
  byId("gantt").classList.toggle("small", small);
  for (let k = 0; k < strips.length; k += onASheet) {
    const [sheet, own] = [addSheet(k > 0), strips.slice(k, k + onASheet)];
    const rowHeight = ((k ? later : first) / own.length - AXIS_HEIGHT) / strips[0].rows.length;
    for (const strip of own) drawStrip(sheet, strip, PAPER.width, rowHeight);
  }
}

function addSheet(withHeading) {
  const sheet = add(byId("gantt"), "div", { class: "sheet" });
  if (withHeading) {
    add(sheet, "p", { class: "running" }, runningHead());
    sheet.appendChild(byId("legend").cloneNode(true)).removeAttribute("id");
  }
  return sheet;
}

const linesOnPaper = (text) => Math.ceil((11 * ems(text)) / PAPER.width);
const runningHead = () => `${shortened(document.title, 60)} · ${byId("date").textContent} · ${byId("heading").textContent}`;
