// What is shown. The address holds it, as #element=L1&tab=sheets&sheet=2&mark=5&overlay=all, so that a reload keeps it.

const TABS = ["sheets", "cage", "schedule", "checks"];
const MAPS = ["x", "y", "shear", "cracks"];
const SIGNS = { holds: "✓", fails: "!", crashed: "!", missing: "–" };

class Page {
  constructor() {
    const stored = [...document.querySelectorAll("script[data-format]")].map((node) => JSON.parse(node.textContent));
    this.parts = new Map(stored.map((part) => [part.id, part]));
    this.rows = new Map([...byId("elements").tBodies[0].rows].map((row) => [row.dataset.id, row]));
    this.paper = new Paper((mark, group) => this.choose(mark, group, true));
    this.cage = new Cage((mark, group) => this.choose(mark, group));
    this.list();
    for (const button of byId("tabs").children) button.onclick = () => this.set({ tab: button.dataset.tab });
    byId("overlay").onchange = (event) => this.set({ overlay: event.target.value });
    document.addEventListener("keydown", (event) => event.key === "Escape" && this.data && this.choose(""));
    window.onhashchange = () => this.open();
    this.open();
  }

  list() {
    const links = [...this.rows].map(([id, row]) => {
      const { state } = row.dataset, text = (name) => row.querySelector(name).textContent;
      const attributes = { href: row.querySelector("a").getAttribute("href"), "data-id": id, title: `${id}: ${text(".state")}` };
      return html("a", attributes, html("i", { class: state }, SIGNS[state]), html("span", {}, id), html("small", {}, text(".used")));
    });
    byId("list").append(...links);
    byId("nav").hidden = links.length < 2;
    byId("find").oninput = (event) => {
      const wanted = event.target.value.trim().toLowerCase();
      for (const link of links) {
        const row = this.rows.get(link.dataset.id);
        const text = [".name", ".kind", ".state"].map((name) => row.querySelector(name).textContent).join(" ");
        link.hidden = row.hidden = !text.toLowerCase().includes(wanted);
      }
    };
  }

  // Follows the address. From one element to the next, the tab and the overlay stay.
  async open() {
    const asked = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    const id = asked.element ?? (!location.hash && this.rows.size === 1 ? [...this.rows.keys()][0] : undefined);
    const row = this.rows.get(id), part = this.parts.get(id), { tab, overlay } = this.state ?? {};
    const state = (this.state = { tab, overlay, ...asked, element: id });
    for (const link of byId("list").children) link.setAttribute("aria-current", link.dataset.id === row?.dataset.id);
    byId("list").querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
    const data = part?.packed ? await unpacked(part.packed).catch(() => null) : null;
    if (state !== this.state) return;
    Object.assign(this, { part, data, clicked: null, carded: null });
    [byId("overview").hidden, byId("element").hidden] = [Boolean(row), !row];
    if (row) this.enter(row);
    document.body.dataset.shown = row ? id : "";
  }

  enter(row) {
    const { part, data } = this, cell = (name) => row.querySelector(name);
    const copies = part?.count > 1 ? `${part.count} × ` : "";
    byId("heading").replaceChildren(
      html("h1", {}, `${cell(".kind").textContent} ${row.dataset.id}`),
      html("span", {}, [...cell(".state").cloneNode(true).childNodes]),
      html("span", { class: "quiet" }, part && `${say("steel")} ${copies}${figure(part.mass)} kg`),
      html("span", { class: "links" }, [...cell(".links").cloneNode(true).childNodes]),
    );
    const kept = cell(".state .kept");
    const message = data ? kept && "kept_note" : part?.packed ? "unreadable" : "not_here";
    Object.assign(byId("message"), { hidden: !message, textContent: message ? say(message) : "" });
    for (const id of ["tabs", "side", ...TABS]) byId(id).hidden = !data;
    if (!data) return;
    for (const id of ["schedule", "checks"]) byId(id).replaceChildren();
    byId("marks").replaceChildren(...scheduleOf(this, BRIEF));
    byId("numbers").replaceChildren(...data.sheets.map((sheet, i) => (
      html("button", { title: `${sheet.number} (${sheet.paper})`, onclick: () => this.turnTo(i) }, i + 1))));
    const kinds = ["all", ...MAPS.filter((kind) => data.plates.some((plate) => plate.maps.some((map) => map.kind === kind)))];
    byId("overlay").replaceChildren(...["", ...kinds].map((value) => html("option", { value }, say(`overlay_${value || "off"}`))));
    const { tab, sheet, mark, overlay } = this.state;
    this.set({
      tab: TABS.includes(tab) ? tab : "sheets",
      sheet: data.sheets[sheet - 1] ? Number(sheet) : 1,
      mark: data.rows.some((each) => numberOf(each.mark) === mark) ? mark : "",
      overlay: kinds.includes(overlay) ? overlay : overlay ? "all" : "",
    });
  }

  set(changes) {
    const { data } = this, { element, tab, sheet, mark, overlay } = Object.assign(this.state, changes);
    const address = Object.entries({ element, tab, sheet, mark, overlay }).filter(([, value]) => value);
    history.replaceState(null, "", `#${new URLSearchParams(address)}`);
    for (const button of byId("tabs").children) button.setAttribute("aria-selected", button.dataset.tab === tab);
    for (const id of TABS) byId(id).hidden = id !== tab;
    byId("marks").hidden = tab === "schedule";
    if (tab === "sheets") this.showSheet();
    if (tab === "cage") this.cage.show(data, mark);
    if (tab === "schedule" && !byId(tab).firstChild) byId(tab).append(...scheduleOf(this, Object.keys(COLUMNS)));
    if (tab === "checks" && !byId(tab).firstChild) byId(tab).append(...checksOf(this));
    this.showMark();
  }

  showSheet() {
    const { data, paper } = this, { sheet, mark, overlay } = this.state;
    [...byId("numbers").children].forEach((button, i) => {
      button.setAttribute("aria-pressed", i + 1 === sheet);
      button.classList.toggle("has", data.sheets[i].marks.includes(mark));
    });
    paper.show(data, data.sheets[sheet - 1]);
    paper.light(mark);
    byId("overlay").value = overlay;
    const steps = BANDS.map(([limit, colour]) => {
      const step = html("span", {}, limit > 1 ? `> ${figure(1, 1)}` : `≤ ${figure(limit, 1)}`);
      step.style.borderColor = colour;
      return step;
    });
    byId("legend").replaceChildren(...(paper.overlay(overlay) ? steps : [say("overlay_none")]));
    byId("legend").hidden = !overlay;
  }

  showMark() {
    const { mark } = this.state, card = byId("card");
    card.hidden = !mark;
    if (mark && this.carded !== mark) {
      card.replaceChildren(cardOf(this, mark, this.clicked));
      card.scrollTop = 0;
    }
    this.carded = mark;
    for (const table of ["marks", "schedule"].map(byId)) {
      for (const row of table.querySelectorAll("tr[data-mark]")) row.classList.toggle("lit", row.dataset.mark === mark);
      table.querySelector("tr.lit")?.scrollIntoView({ block: "nearest" });
    }
  }

  // A mark that was not clicked on the sheet turns to a sheet that has it, a plan rather than a section.
  choose(mark, group = null, onSheet = false) {
    const { sheets } = this.data, current = this.state.sheet - 1;
    const planned = (sheet) => sheet.views.some((view) => view.marks.includes(mark) && (!group || shownIn(view, group)));
    const tests = [planned, (sheet) => sheet.marks.includes(mark)];
    const found = tests.map((has) => (has(sheets[current]) ? current : sheets.findIndex(has))).find((i) => i >= 0);
    Object.assign(this, { clicked: group, carded: null });
    this.set({ mark, sheet: (onSheet ? current : found ?? current) + 1 });
    if (this.state.tab !== "sheets") return;
    this.paper.pin(null);
    if (mark && !onSheet) this.paper.reveal();
  }

  turnTo(index) {
    this.set({ tab: "sheets", sheet: index + 1 });
  }

  // Of the views that have the place, one of the right face, and with the chosen mark.
  locate(plate, at, face) {
    const near = ([left, low, right, high]) => at[0] >= left && at[0] <= right && at[1] >= low && at[1] <= high;
    const rank = ({ view }) => 4 * (!view.window || near(view.window)) + 2 * view.faces.includes(face) + view.marks.includes(this.state.mark);
    const views = this.data.sheets.flatMap((sheet, index) => sheet.views.map((view) => ({ view, index })));
    const [best] = views.filter(({ view }) => view.plate === plate).sort((a, b) => rank(b) - rank(a));
    if (!best) return;
    this.turnTo(best.index);
    this.paper.pin(best.view, at);
  }
}

const page = new Page();
