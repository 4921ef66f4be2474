const plan = JSON.parse(document.getElementById("plan").textContent);
const byId = (id) => document.getElementById(id);
const time = (ticks) => String(ticks / plan.scale);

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

// Cut in the middle, since names such as order numbers often differ only at the end.
function shortened(text, length) {
  const letters = [...text];
  if (letters.length <= length) return text;
  return [...letters.slice(0, (length - 1) >> 1), "…", ...letters.slice(-(length >> 1))].join("");
}
