// One sheet at a time, to pan and zoom. Its own units are millimetres on paper.

class Paper {
  constructor(choose) {
    this.node = byId("paper");
    this.choose = choose;
    listen(this.node, byId("sheets"), this);
    new ResizeObserver(() => this.sheet && (this.fitted ? this.fit() : this.place())).observe(this.node);
  }

  show(data, sheet) {
    if (sheet === this.sheet) return;
    Object.assign(this, { data, sheet, kind: "", mark: "" });
    const source = new DOMParser().parseFromString(sheet.svg, "image/svg+xml").documentElement;
    this.picture = document.importNode(source, true);
    this.picture.querySelector(":scope > title")?.remove();
    const { width, height } = this.picture.viewBox.baseVal;
    this.size = [width, height];
    [this.under, this.over, this.pins] = [svg("g"), svg("g"), svg("g")];
    this.picture.querySelector(":scope > rect")?.remove();
    this.picture.prepend(svg("rect", { width, height, fill: "#fff", stroke: "none" }), this.under);
    this.picture.append(this.over, this.pins);
    this.node.classList.remove("chosen");
    this.node.replaceChildren(this.picture);
    this.fit();
  }

  // Whether there is anything to show.
  overlay(kind) {
    if (kind !== this.kind) {
      const layers = kind ? this.sheet.views.map((view) => utilisationOver(this.data, view, kind)) : [];
      this.under.replaceChildren(...layers.filter(Boolean));
      this.kind = kind;
    }
    return this.under.hasChildNodes();
  }

  light(mark) {
    if (mark === this.mark) return;
    this.mark = mark;
    for (const item of this.picture.querySelectorAll("[data-mark]")) item.classList.toggle("lit", item.dataset.mark === mark);
    this.node.classList.toggle("chosen", Boolean(mark));
    this.over.replaceChildren(...this.sheet.views.map((view) => mark && barsOver(this.data, view, mark)).filter(Boolean));
  }

  pin(view, at) {
    this.pins.replaceChildren(...(view ? [pinOver(view, at)] : []));
    if (view) this.frame(view.box);
  }

  // Leaves the view alone if some of what is lit can be seen.
  reveal() {
    const box = this.node.getBoundingClientRect();
    const seen = (item) => {
      const own = item.getBoundingClientRect();
      return own.right > box.left && own.left < box.right && own.bottom > box.top && own.top < box.bottom;
    };
    if (![...this.picture.querySelectorAll(".lit")].some(seen)) this.fit();
  }

  frame([x, y, width, height]) {
    this.centre = [x + width / 2, y + height / 2];
    this.scale = 0.96 * Math.min(this.node.clientWidth / width, this.node.clientHeight / height) || 1;
    this.place();
  }

  fit() {
    this.frame([0, 0, ...this.size]);
    this.fitted = true;
  }

  place() {
    const width = this.node.clientWidth / this.scale, height = this.node.clientHeight / this.scale;
    this.fitted = false;
    this.centre = this.centre.map((value, axis) => Math.min(Math.max(value, 0), this.size[axis]));
    this.picture.setAttribute("viewBox", [this.centre[0] - width / 2, this.centre[1] - height / 2, width, height].join(" "));
  }

  at(x, y) {
    const from = [x - this.node.clientWidth / 2, y - this.node.clientHeight / 2];
    return this.centre.map((value, axis) => value + from[axis] / this.scale);
  }

  drag(dx, dy) {
    this.centre = [this.centre[0] - dx / this.scale, this.centre[1] - dy / this.scale];
    this.place();
  }

  zoom(factor, x, y) {
    const before = this.at(x, y);
    this.scale = Math.min(Math.max(this.scale * factor, 0.2), 120);
    const after = this.at(x, y);
    this.centre = this.centre.map((value, axis) => value + before[axis] - after[axis]);
    this.place();
  }

  viewAt([u, v]) {
    return this.sheet.views.find(({ box: [x, y, width, height] }) => u >= x && u <= x + width && v >= y && v <= y + height);
  }

  // A line is thinner than anyone can aim, so the nearest within a few pixels counts.
  markAt(x, y, reaches) {
    const box = this.node.getBoundingClientRect();
    for (const reach of reaches) {
      for (let turn = 0; turn < (reach ? 8 : 1); turn++) {
        const u = box.left + x + reach * Math.cos((turn * Math.PI) / 4), v = box.top + y + reach * Math.sin((turn * Math.PI) / 4);
        for (const item of document.elementsFromPoint(u, v)) {
          const marked = this.node.contains(item) && item.closest("[data-mark]");
          if (marked) return marked.dataset.mark;
        }
      }
    }
    return "";
  }

  click(x, y) {
    const mark = this.markAt(x, y, [0, 1, 2, 3, 4, 5, 6]), point = this.at(x, y), view = this.viewAt(point);
    this.choose(mark, mark && view ? this.nearest(view, mark, point) : null);
  }

  // Of the groups that share a mark in a view, the one that was meant.
  nearest(view, mark, [u, v]) {
    const plate = plateOf(this.data, view), place = [(u - view.origin[0]) * view.scale, (view.origin[1] - v) * view.scale];
    const away = (group) => Math.hypot(...place.map((value, axis) => {
      const reach = linesOf(group).flatMap((line) => [line[0], line[line.length >> 1], line.at(-1)])
        .map((point) => dot(minus(point, plate.origin), plate.axes[axis]) - value);
      return Math.max(reach.reduce((a, b) => Math.min(a, b)), -reach.reduce((a, b) => Math.max(a, b)), 0);
    }));
    const groups = this.data.groups.filter((group) => group.mark === mark && shownIn(view, group));
    return groups.sort((a, b) => away(a) - away(b))[0];
  }

  hover(x, y) {
    const point = this.at(x, y), view = this.kind && this.viewAt(point);
    const found = view && utilisationAt(this.data, view, this.kind, point);
    const ratio = found && (found.ratio ?? (found.used > 2.53 ? "> " : "") + figure(found.used, 2));
    byId("reading").textContent = found ? `${found.name}: ${ratio}` : say("sheet_hint");
    byId("reading").classList.toggle("value", Boolean(found));
    this.node.classList.toggle("pointing", Boolean(this.markAt(x, y, [0, 2])));
  }
}
