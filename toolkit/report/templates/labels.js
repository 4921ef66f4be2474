const FONT_SIZES = [12, 10, 8.5];

// A name too large for its bar goes by the job's setup.
function labelJob(svg, job, [setup, start, end], middle, rowHeight) {
  const rooms = {
    inside: [end - start, BAR * rowHeight, middle],
    aboveSetup: [start - setup, 0.26 * rowHeight, middle - 0.23 * rowHeight],
    acrossSetup: [start - setup, BAR * rowHeight, middle],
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
function* labelAttempts({ name, shorter, late, weight }) {
  const remark = [late ? `+${time(late)}` : "", weight === 1 ? "" : `×${weight}`].join(" ").trim();
  const words = name.split(" ");
  const half = Math.ceil(words.length / 2);
  const names = words.length > 1 ? [[name], [words.slice(0, half).join(" "), words.slice(half).join(" ")]] : [[name]];
  const remarked = remark ? names.map((lines) => [...lines, remark]) : [];
  for (const versions of [remarked, names]) {
    for (const size of FONT_SIZES) for (const lines of versions) yield [lines, size, 0, "inside"];
  }
  for (const size of FONT_SIZES.slice(1)) for (const lines of names) yield [lines, size, -90, "inside"];
  for (const size of FONT_SIZES.slice(1)) yield [[name], size, 0, "aboveSetup"];
  yield [[name], FONT_SIZES.at(-1), -90, "acrossSetup"];
  for (const abbreviation of shorter) {
    if (remark) yield [[abbreviation, remark], FONT_SIZES.at(-1), 0, "inside"];
    for (const [angle, room] of [[0, "inside"], [-90, "inside"], [-90, "acrossSetup"]]) {
      yield [[abbreviation], FONT_SIZES.at(-1), angle, room];
    }
  }
}
