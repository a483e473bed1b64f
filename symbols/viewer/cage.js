// The bars in three dimensions. It is drawn on a plain canvas, from the back to the front: remote desktops have no WebGL.

const COLOURS = {
  base: "#2f62b5", mesh: "#2f62b5", additional: "#d9480f", jamb: "#1b8a4c", sleeve: "#1b8a4c", edge: "#0b8793", diagonal: "#7a9a01", loop: "#7048b8",
  corner: "#b7791f", link: "#8d4b2b", chair: "#79828f", dowel: "#3d4552", starter: "#3d4552", tie: "#d9480f",
  "joint-loop": "#7048b8", "joint-dowel": "#1b8a4c", lifting: "#b7791f",
};
const ANGLES = { top: [0, Math.PI / 2], front: [0, 0], side: [-Math.PI / 2, 0], corner: [-0.55, 0.5] };
const SLICES = 6;
const BACKGROUND = [247, 248, 250];

function faded(colour, share) {
  const own = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return `rgb(${own.map((value, k) => Math.round(value + (BACKGROUND[k] - value) * share))})`;
}

// The rings of a plate's bottom (-1), middle (0) or top (1).
function ringsOf(plate, side) {
  const [x, y, z] = plate.axes;
  const at = ([u, v]) => plate.origin.map((value, k) => value + u * x[k] + v * y[k] + (side * plate.thickness * z[k]) / 2);
  return plate.rings.map((ring) => chunks(ring, 2).map(at));
}

function edgesOf(plate) {
  const [low, high] = [ringsOf(plate, -1), ringsOf(plate, 1)], tops = high.flat();
  return [...[...low, ...high].map((ring) => [...ring, ring[0]]), ...low.flat().map((point, i) => [point, tops[i]])];
}

// Whether a plate lies wholly on one side of another, but for the joint between them: 1 on that of the eye, -1 beyond it.
function sideOf(plate, other, eye) {
  const normal = other.axes[2], way = Math.sign(dot(normal, eye));
  const away = ringsOf(plate, 0)[0].map((point) => way * dot(minus(point, other.origin), normal));
  return away.every((each) => each > -other.thickness) - away.every((each) => each < other.thickness);
}

// The floor, the walls and the roof, from the furthest to the nearest.
function backToFront(plates, eye) {
  const level = (plate) => Math.abs(plate.axes[2][2]) > 0.5;
  const before = (a, b) => {
    if (level(a) || level(b)) return level(b) ? sideOf(a, b, eye) > 0 : sideOf(b, a, eye) < 0;
    const sides = [sideOf(a, b, eye), -sideOf(b, a, eye)];
    return sides.includes(1) && !sides.includes(-1);
  };
  const left = [...plates], ordered = [];
  while (left.length) {
    const hiding = left.map((plate) => left.filter((other) => other !== plate && before(plate, other)).length);
    ordered.push(...left.splice(hiding.indexOf(Math.min(...hiding)), 1));
  }
  return ordered;
}

class Cage {
  constructor(choose) {
    this.node = byId("bars");
    this.choose = choose;
    listen(this.node, byId("cage"), this);
    for (const button of byId("cage").querySelectorAll("[data-from]")) button.onclick = () => this.from(button.dataset.from);
    byId("plate").onchange = () => this.gather();
    new ResizeObserver(() => this.data && (this.fitted ? this.fit() : this.redraw())).observe(this.node);
  }

  show(data, mark) {
    this.mark = mark;
    if (data === this.data) return this.redraw();
    Object.assign(this, { data, off: new Set(), angles: ANGLES.corner });
    const options = data.plates.map((plate) => html("option", { value: plate.id }, plate.name));
    byId("plate").replaceChildren(html("option", { value: "" }, say("whole")), ...options);
    byId("plate").hidden = options.length < 2;
    const roles = new Map(data.groups.map((group) => [group.role, group.purpose]));
    byId("roles").replaceChildren(...[...roles].map(([role, name]) => {
      const box = html("input", { type: "checkbox", checked: "", onchange: () => this.toggle(role) });
      box.style.accentColor = COLOURS[role];
      return html("label", {}, box, name);
    }));
    this.gather();
  }

  toggle(role) {
    if (!this.off.delete(role)) this.off.add(role);
    this.redraw();
  }

  gather() {
    const wanted = (id) => [id, ""].includes(byId("plate").value);
    this.groups = this.data.groups.filter((group) => wanted(group.plate));
    this.plates = this.data.plates.filter((plate) => wanted(plate.id));
    const outer = this.groups.flatMap((group) => [linesOf(group)[0], linesOf(group).at(-1)]);
    this.extremes = [...this.plates.flatMap(edgesOf), ...outer].flat();
    this.fit();
  }

  from(name) {
    this.angles = ANGLES[name];
    this.fit();
  }

  // Right, up, and towards the eye.
  get axes() {
    const [[c, s], [level, steep]] = this.angles.map((angle) => [Math.cos(angle), Math.sin(angle)]);
    return [[c, -s, 0], [s * steep, c * steep, level], [-s * level, -c * level, steep]];
  }

  span(axis) {
    const values = this.extremes.map((point) => dot(point, axis));
    return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  }

  fit() {
    const axes = this.axes, spans = axes.map((axis) => this.span(axis));
    this.centre = [0, 1, 2].map((k) => spans.reduce((sum, [low, high], i) => sum + (axes[i][k] * (low + high)) / 2, 0));
    const room = [this.node.clientWidth, this.node.clientHeight];
    this.scale = 0.85 * Math.min(...room.map((pixels, i) => pixels / (spans[i][1] - spans[i][0] + 1))) || 0.1;
    this.redraw(true);
  }

  shift(dx, dy) {
    const [right, up] = this.axes;
    this.centre = this.centre.map((value, k) => value + (up[k] * dy - right[k] * dx) / this.scale);
  }

  drag(dx, dy, aside) {
    const [turn, tilt] = this.angles;
    if (aside) this.shift(dx, dy);
    else this.angles = [turn + dx / 150, Math.min(Math.max(tilt + dy / 150, -Math.PI / 2), Math.PI / 2)];
    this.redraw();
  }

  zoom(factor, x, y) {
    const dx = x - this.node.clientWidth / 2, dy = y - this.node.clientHeight / 2;
    this.shift(-dx, -dy);
    this.scale = Math.min(Math.max(this.scale * factor, 0.001), 8);
    this.shift(dx, dy);
    this.redraw();
  }

  redraw(fitted = false) {
    this.fitted = fitted;
    this.waiting ||= requestAnimationFrame(() => {
      this.waiting = 0;
      this.draw();
    });
  }

  // The axes of the picture, and where the origin is in it.
  focus() {
    const [right, up, eye] = this.axes, { scale, centre } = this, width = this.node.clientWidth, height = this.node.clientHeight;
    this.lens = { right, up, eye, width, height, left: width / 2 - scale * dot(centre, right), top: height / 2 + scale * dot(centre, up) };
  }

  // Calls visit(x, y, u, v, depth) for each piece of the lines that is on the canvas, from (x, y) to (u, v).
  // Its depth is measured along `near`.
  pieces(lines, near, visit) {
    const { right, up, left, top, width, height } = this.lens, { scale } = this;
    for (const line of lines) {
      let x, y, z;
      for (let i = 0; i < line.length; i++) {
        const u = left + scale * dot(line[i], right), v = top - scale * dot(line[i], up), w = dot(line[i], near);
        if (i && i < line.length - 1 && Math.abs(u - x) + Math.abs(v - y) < 2) continue;
        const outside = (x < 0 && u < 0) || (y < 0 && v < 0) || (x > width && u > width) || (y > height && v > height);
        if (i && !outside) visit(x, y, u, v, (z + w) / 2);
        x = u, y = v, z = w;
      }
    }
  }

  get visible() {
    return this.groups.filter((group) => !this.off.has(group.role) || group.mark === this.mark);
  }

  stroke(ends, colour, width) {
    const pen = this.node.getContext("2d");
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: width > 2 ? "round" : "butt" });
    for (let start = 0; start < ends.length; start += 64) {  // short paths are filled far faster than one long one
      pen.beginPath();
      for (let i = start; i < Math.min(start + 64, ends.length); i += 4) {
        pen.moveTo(ends[i], ends[i + 1]);
        pen.lineTo(ends[i + 2], ends[i + 3]);
      }
      pen.stroke();
    }
  }

  outline(lines, colour, width) {
    const ends = [];
    this.pieces(lines, this.lens.eye, (x, y, u, v) => ends.push(x, y, u, v));
    this.stroke(ends, colour, width);
  }

  // Thin concrete, which dims what lies behind it.
  veil(plate) {
    const { right, up, left, top } = this.lens, pen = this.node.getContext("2d");
    pen.beginPath();
    for (const ring of ringsOf(plate, 0)) {
      ring.forEach((point, i) => pen[i ? "lineTo" : "moveTo"](left + this.scale * dot(point, right), top - this.scale * dot(point, up)));
      pen.closePath();
    }
    pen.fillStyle = "#eceef2d0";
    pen.fill("evenodd");
    this.outline(edgesOf(plate), "#8b94a3", 1);
  }

  // In slices through the plate's thickness, the further ones paler.
  drawBars(plate, groups) {
    const near = plate.axes[2].map((value) => (dot(plate.axes[2], this.lens.eye) < 0 ? -value : value));
    const middle = dot(plate.origin, near), slices = Array.from({ length: SLICES }, () => groups.map(() => []));
    groups.forEach((group, i) => this.pieces(linesOf(group), near, (x, y, u, v, depth) => {
      const slice = Math.floor(SLICES * (0.5 + (depth - middle) / plate.thickness));
      slices[Math.min(Math.max(slice, 0), SLICES - 1)][i].push(x, y, u, v);
    }));
    slices.forEach((slice, index) => {
      const behind = (0.55 * (SLICES - 1 - index)) / SLICES, share = this.mark ? 0.55 + behind / 2 : behind;
      groups.forEach(({ role, diameter }, i) => {
        if (slice[i].length) this.stroke(slice[i], faded(COLOURS[role] ?? COLOURS.base, share), Math.max(diameter * this.scale, 0.8));
      });
    });
  }

  // What is lit shows through everything.
  draw() {
    const { node, visible } = this, density = window.devicePixelRatio;
    [node.width, node.height] = [node.clientWidth * density, node.clientHeight * density];
    node.getContext("2d").scale(density, density);
    this.focus();
    for (const plate of backToFront(this.plates, this.lens.eye)) {
      this.veil(plate);
      this.drawBars(plate, visible.filter((group) => group.plate === plate.id && group.mark !== this.mark));
    }
    for (const group of visible.filter((each) => each.mark === this.mark)) {
      this.outline(linesOf(group), LIT, Math.max(group.diameter * this.scale, 1.6));
    }
  }

  // Of the bars under the pointer the nearest to the eye, or else the nearest to the pointer.
  click(px, py) {
    let best = { away: 6, depth: -Infinity };
    for (const group of this.visible) {
      this.pieces(linesOf(group), this.lens.eye, (x, y, u, v, depth) => {
        const dx = u - x, dy = v - y, along = Math.min(Math.max(((px - x) * dx + (py - y) * dy) / (dx * dx + dy * dy || 1), 0), 1);
        const away = Math.max(Math.hypot(x + along * dx - px, y + along * dy - py) - (group.diameter * this.scale) / 2 - 1, 0);
        if (away < best.away || (away === best.away && depth > best.depth)) best = { away, depth, group };
      });
    }
    this.choose(best.group?.mark ?? "", best.group);
  }
}
