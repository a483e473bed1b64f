// What is laid over a plan or an elevation: the utilisation, every bar of a mark, and the place of a check.

const NO_VALUE = 255;

function onSheet(view, x, y) {
  return [view.origin[0] + x / view.scale, view.origin[1] - y / view.scale];
}

function plateOf(data, view) {
  return data.plates.find((plate) => plate.id === view.plate);
}

// A layer of the sheet in which to draw, cut to the part of the plate that the view shows.
function clipped(view, name, children) {
  let box = view.box;
  if (view.window) {
    const [left, low, right, high] = view.window;
    box = [...onSheet(view, left, high), (right - left) / view.scale, (high - low) / view.scale];
  }
  const [x, y, width, height] = box;
  return svg("svg", { class: `laid ${name}`, x, y, width, height, viewBox: box.join(" ") }, children);
}

// A view of links and loops has no face of its own, and so has both.
function faces(view, face) {
  return !face || !view.faces.length || view.faces.includes(face);
}

function mapsOf(plate, view, kind) {
  return plate.maps.filter((map) => faces(view, map.face) && (kind === "all" || map.kind === kind));
}

// What has no map: piers, lintels, ties, and checks at single places.
function patchesOf(data, view, kind) {
  const patches = kind === "all" ? data.patches.map((box) => ({ box, check: data.checks[box[4]] })) : [];
  return patches.filter(({ check }) => check.plate === view.plate && faces(view, check.face));
}

function greatest(data, maps, cell) {
  let most = null;
  for (const map of maps) {
    const value = data.cells[map.at + cell];
    if (value !== NO_VALUE && value / 100 > (most?.used ?? -1)) most = { used: value / 100, name: map.name };
  }
  return most;
}

// The boxes of each band of colour, as [left, low, right, high] in the plate.
function bandsOf(data, view, kind) {
  const plate = plateOf(data, view), maps = mapsOf(plate, view, kind), bands = BANDS.map(() => []);
  for (const { box, check } of patchesOf(data, view, kind)) bands[bandOfCheck(check)].push(box);
  if (!maps.length) return bands;
  const [xs, ys] = plate.borders, rows = ys.length - 1;
  for (let i = 0; i < xs.length - 1; i++) {
    let start = 0, band = -1;
    for (let j = 0; j <= rows; j++) {
      const most = j < rows && greatest(data, maps, i * rows + j), here = most ? bandOf(most.used) : -1;
      if (here === band) continue;
      if (band >= 0) bands[band].push([xs[i], ys[start], xs[i + 1], ys[j]]);
      [start, band] = [j, here];
    }
  }
  return bands;
}

function utilisationOver(data, view, kind) {
  const outline = ([left, low, right, high]) => {
    const [a, b] = onSheet(view, left, low), [c, d] = onSheet(view, right, high);
    return `M${a} ${b}H${c}V${d}H${a}z`;
  };
  const paths = bandsOf(data, view, kind).map(
    (boxes, band) => boxes.length && svg("path", { d: boxes.map(outline).join(""), fill: BANDS[band][1], stroke: "none" }),
  ).filter(Boolean);
  return paths.length ? clipped(view, "used", paths) : null;
}

// The utilisation under a point of the sheet, with the name of its check.
function utilisationAt(data, view, kind, [u, v]) {
  const x = (u - view.origin[0]) * view.scale, y = (view.origin[1] - v) * view.scale, plate = plateOf(data, view);
  const within = ([left, low, right, high]) => left <= x && x <= right && low <= y && y <= high;
  if (view.window && !within(view.window)) return null;
  const found = patchesOf(data, view, kind).filter(({ box }) => within(box)).map(({ check }) => check);
  const [i, j] = [x, y].map((value, axis) => (plate.borders?.[axis].findIndex((border) => border > value) ?? 0) - 1);
  if (i >= 0 && j >= 0) found.push(greatest(data, mapsOf(plate, view, kind), i * (plate.borders[1].length - 1) + j));
  return found.filter(Boolean).sort((a, b) => b.used - a.used)[0];
}

function shownIn(view, group) {
  return faces(view, group.face) && group.plate === view.plate && view.marks.includes(group.mark);
}

// A plan draws one bar of each group; this draws them all.
function barsOver(data, view, mark) {
  const plate = plateOf(data, view);
  const flat = (point) => onSheet(view, ...plate.axes.slice(0, 2).map((axis) => dot(minus(point, plate.origin), axis)));
  const lines = data.groups.filter((group) => group.mark === mark && shownIn(view, group)).flatMap(linesOf);
  const d = lines.map((line) => "M" + line.map((point) => flat(point).map((value) => value.toFixed(2))).join("L"));
  return lines.length ? clipped(view, "every", svg("path", { d: d.join("") })) : null;
}

function pinOver(view, at) {
  const [cx, cy] = onSheet(view, ...at);
  return svg("g", { class: "laid" }, ["pin halo", "pin"].map((name) => svg("circle", { class: name, cx, cy, r: 4 })));
}
