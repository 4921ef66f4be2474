const plan = JSON.parse(document.getElementById("plan").textContent);
const byId = (id) => document.getElementById(id);

// Names only ever enter the page as textContent, so they cannot become markup.
function add(parent, tag, attributes = {}, text = "") {
  const namespace = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const element = document.createElementNS(namespace, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// About `count` round numbers from `low` to `high`, none finer than the instance's times.
function roundNumbers(low, high, count) {
  const rough = Math.max((high - low) / count, 1 / plan.scale);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(Math.max(low, 0) / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => Number(((first + k) * step).toFixed(3)));
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `100px ${getComputedStyle(document.body).fontFamily}`;
const lengths = new Map();

function ems(text) {
  if (!lengths.has(text)) lengths.set(text, ruler.measureText(text).width / 100);
  return lengths.get(text);
}

// Pixels from one number on an axis to the next.
const labelRoom = (largest) => Math.max(62, 12 * ems(`${Math.ceil(largest)}0000`));

// Cut in the middle, since names such as order numbers often differ only at the end.
function shortened(text, length) {
  const letters = [...text];
  if (letters.length <= length) return text;
  return [...letters.slice(0, (length - 1) >> 1), "…", ...letters.slice(-(length >> 1))].join("");
}

// A function that gives each of these numbers as many decimals as any of them needs, so that they line up.
function aligned(values) {
  const places = values.reduce((most, value) => Math.max(most, String(value ?? "").split(".")[1]?.length ?? 0), 0);
  return (value) => value?.toFixed(Math.min(places, 6)) ?? "";
}

// `columns` are {heading, kind, cell}, and `cell` gives the text for a row.
function fillTable(table, columns, rows, kindOf = () => "") {
  const head = add(table.tHead ?? add(table, "thead"), "tr", { class: "headings" });
  for (const { heading, kind } of columns) add(head, "th", { class: kind }, heading);
  const body = add(table, "tbody");
  for (const row of rows) {
    const line = add(body, "tr", { class: kindOf(row) });
    for (const { heading, kind, cell } of columns) add(line, "td", { class: kind, "data-label": heading }, cell(row) ?? "");
  }
}

// A table that is wider than its room is set tighter, and if that is not enough, each row becomes a card.
function fitTables(room) {
  const overflows = (table) => table.offsetWidth > table.parentElement.clientWidth + 1;
  room.classList.remove("tight", "cards");
  for (const remedy of ["tight", "cards"]) if ([...room.querySelectorAll("table")].some(overflows)) room.classList.add(remedy);
}
