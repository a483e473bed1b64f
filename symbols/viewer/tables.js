// The schedule, the checks, and the card of a chosen mark. `page` gives choose(mark), turnTo(sheet) and locate(plate, at, face).

// Not to scale: the corners are those of the sketch in schedule.xlsx, in a picture 560 wide with y up.
function sketchOf(row) {
  if (!row.sketch) return null;
  const height = row.angles.length ? 200 : 70, corners = chunks(row.sketch, 2).map(([x, y]) => [x, height - y]);
  const middle = [0, 1].map((k) => corners.reduce((sum, corner) => sum + corner[k], 0) / corners.length);
  const square = ([a, b]) => Math.min(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])) < 2;
  const legs = row.legs.map((leg, i) => ({ leg, ends: corners.slice(i, i + 2), hook: i === 0 ? 0 : i === row.legs.length - 1 ? 1 : null }));
  const placed = [];
  for (const { leg, ends, hook } of legs.sort((a, b) => b.leg - a.leg)) {
    const [a, b] = ends, tipped = hook !== null && !square(ends) && legs.length > 3;
    const at = tipped ? ends[hook] : [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
    const [nx, ny] = unit(tipped ? [at[0] - ends[1 - hook][0], at[1] - ends[1 - hook][1]] : [b[1] - a[1], a[0] - b[0]]);
    const side = tipped || nx * (at[0] - middle[0]) + ny * (at[1] - middle[1]) >= -1 ? 1 : -1;
    const reach = 10 + Math.abs(nx) * 7.5 * String(leg).length + Math.abs(ny) * 12;
    const free = ([x, y]) => placed.every((other) => Math.abs(other.x - x) > 56 || Math.abs(other.y - y) > 24);
    const spot = (tipped ? [1] : [side, -side]).map((way) => [at[0] + way * nx * reach, at[1] + way * ny * reach]).find(free);
    if (spot) placed.push({ x: spot[0], y: spot[1], leg });
  }
  const texts = placed.map(({ x, y, leg }) => svg("text", { x, y }, leg));
  return svg("svg", { class: "sketch", viewBox: `0 0 560 ${height}` }, svg("polyline", { points: corners.join(" ") }), texts);
}

function bendsOf(row) {
  return `${row.angles.map((angle) => `${angle}°`).join(", ")} · ${say("mandrel")}\u00a0${row.mandrel}`;
}

const COLUMNS = {
  mark: (row) => row.mark,
  type: (row) => row.type,
  count: (row) => row.count,
  grade: (row) => row.grade,
  size: (row) => row.size,
  length: (row) => row.length,
  kg: (row) => figure(row.mass, 1),
  legs: (row) => [row.legs?.join(" / "), row.mandrel > 0 && html("small", {}, bendsOf(row))],
  sketch: sketchOf,
  note: (row) => row.note,
};
const BRIEF = ["mark", "type", "count", "size", "length", "kg"];
const NUMBERS = ["count", "length", "kg"];

function scheduleOf(page, keys) {
  const { rows } = page.data, copies = page.part.count;
  const cells = (tag, content) => keys.map((key) => html(tag, NUMBERS.includes(key) ? { class: "number" } : { class: key }, content(key)));
  const line = (row) => {
    const choose = () => page.choose(numberOf(row.mark));
    const keyed = (event) => event.key === "Enter" && choose();
    const attributes = { "data-mark": numberOf(row.mark), tabindex: 0, onclick: choose, onkeydown: keyed };
    return html("tr", attributes, cells("td", (key) => COLUMNS[key](row)));
  };
  const totals = { count: rows.reduce((sum, row) => sum + row.count, 0), kg: figure(rows.reduce((sum, row) => sum + row.mass, 0), 1) };
  const foot = cells("td", (key) => totals[key]).slice(2);
  return [
    html("table", {},
      html("thead", {}, html("tr", {}, cells("th", (key) => WORDS[key] ?? key))),
      html("tbody", {}, rows.map(line)),
      html("tfoot", {}, html("tr", {}, html("td", { colspan: 2 }, say("total")), foot))),
    copies > 1 ? html("p", { class: "quiet" }, say("all_copies", { count: copies })) : "",
  ];
}

function ratioOf(check) {
  const chip = html("span", { class: "ratio" }, check.ratio);
  chip.style.background = BANDS[bandOfCheck(check)][1];
  if (!check.holds) chip.style.color = "#fff";
  return chip;
}

// A wall that only a table gives has no view to show a place in.
function placeOf(page, check, at) {
  const drawn = page.data.sheets.some((sheet) => sheet.views.some((view) => view.plate === check.plate));
  if (at && !drawn) return html("span", {}, `x ${at[0]}; y ${at[1]}`);
  const attributes = { class: "place", title: say("show_place"), onclick: () => page.locate(check.plate, at, check.face) };
  return at && html("button", attributes, `x ${at[0]}; y ${at[1]}`);
}

function titleOf(page, check) {
  const { plates } = page.data, plate = plates.length > 1 && plates.find((each) => each.id === check.plate);
  return plate ? `${plate.name}: ${check.name}` : check.name;
}

// A rule that counts faults has no utilisation worth reading.
function verdictOf(check) {
  const counted = check.kind === "detailing" && (check.used === 0 || check.ratio === "∞");
  return counted ? html("span", { class: `chip ${check.holds ? "holds" : "fails"}` }, say(check.holds ? "holds" : "fails")) : ratioOf(check);
}

function checksOf(page) {
  const line = (check) => html("tr", check.holds ? {} : { class: "bad" },
    html("td", {}, titleOf(page, check),
      html("small", {}, [check.clause, check.combination].filter(Boolean).join(" · ")),
      check.remedy && `${say("remedy")}: ${check.remedy}`),
    html("td", { class: "number" }, check.condition),
    html("td", { class: "number" }, verdictOf(check)),
    html("td", { class: "number" }, placeOf(page, check, check.at)));
  const block = (key, count, content) => count > 0 && html("details", key === "detailing" ? {} : { open: "" },
    html("summary", {}, `${say(key)} (${count})`), content);
  const table = (key, checks) => block(key, checks.length, html("table", {},
    html("tr", {}, html("th", {}, say("check")), [say("condition"), say("utilisation"), say("place")].map((head) => html("th", { class: "number" }, head))),
    checks.sort((a, b) => b.used - a.used).map(line)));
  const { checks, notices } = page.data;
  return [
    table("failing", checks.filter((check) => !check.holds)),
    ["strength", "service", "detailing"].map((kind) => table(kind, checks.filter((check) => check.holds && check.kind === kind))),
    block("notices", notices.length, html("ul", {}, notices.map((notice) => html("li", {}, notice)))),
  ].flat().filter(Boolean);
}

function reasonOf(page, reason, plate, heading) {
  const check = page.data.checks[reason.check], { local, steel } = reason;
  const figures = [check.condition, check.at && " · ", placeOf(page, check, check.at)];
  return html("div", { class: (local ?? check).holds ? "reason" : "reason bad" },
    heading && html("small", {}, heading),
    html("div", {}, check.plate === plate ? check.name : titleOf(page, check), local ? ratioOf(local) : verdictOf(check)),
    steel && html("p", {}, say("required", { required: steel[0], base: steel[1] })),
    local && html("p", {}, `${say("at_these")}: `, placeOf(page, check, local.at)),
    html("p", local ? { class: "quiet" } : {}, local && `${say("elsewhere")} ${check.ratio}: `, figures),
    html("p", { class: "quiet" }, [check.clause, !local && check.combination].filter(Boolean).join(" · ")),
    check.remedy && html("p", {}, `${say("remedy")}: ${check.remedy}`));
}

// The groups of a mark that lie alike and have the same checks are told of together, the clicked one first.
function sitesOf(data, mark, clicked) {
  const sites = new Map(), worst = ({ reasons: [first] }) => (first ? (first.local ?? data.checks[first.check]).used : 0);
  const groups = data.groups.filter((group) => group.mark === mark).sort((a, b) => (b === clicked) - (a === clicked) || worst(b) - worst(a));
  for (const group of groups) {
    const key = JSON.stringify([group.where, group.reasons]);
    if (!sites.has(key)) sites.set(key, { ...group, count: 0 });
    sites.get(key).count += group.steps.length / (3 * group.corners);
  }
  return [...sites.values()];
}

function siteOf(page, { where, count, role, plate, reasons: [first, ...rest] }) {
  return [
    html("h3", {}, where[0].toUpperCase() + where.slice(1), role !== "mesh" && html("span", { class: "quiet" }, ` · ${say("bars", { count: count * page.part.count })}`)),
    first ? reasonOf(page, first, plate, say("governing")) : html("p", {}, say(role === "chair" ? "chair" : "no_check")),
    rest.length > 0 && html("details", {},
      html("summary", {}, say("other_checks", { count: rest.length })), rest.map((reason) => reasonOf(page, reason, plate))),
  ];
}

function cardOf(page, mark, clicked) {
  const { data } = page, rows = data.rows.filter((row) => numberOf(row.mark) === mark), [first] = rows;
  const sum = (key) => rows.reduce((total, row) => total + row[key], 0);
  const lengths = rows.length > 1 ? `${first.length}…${rows.at(-1).length}` : first.length;
  const sheets = data.sheets.flatMap((sheet, i) => (sheet.marks.includes(mark) ? html("button", { onclick: () => page.turnTo(i) }, i + 1) : []));
  return html("div", {},
    html("div", { class: "top" },
      html("span", { class: "bubble" }, mark),
      html("b", {}, `${sum("count")} ${first.size} ${first.legs ? "L=" : ""}${lengths}`, html("span", { class: "quiet" }, ` · ${figure(sum("mass"), 1)} kg`)),
      html("button", { "aria-label": say("close"), onclick: () => page.choose("") }, "×")),
    rows.length === 1 && sketchOf(first),
    rows.length === 1 && first.mandrel > 0 && html("p", { class: "quiet" }, `${first.legs.join(" / ")} · ${bendsOf(first)}`),
    sheets.length > 0 && data.sheets.length > 1 && html("p", { class: "quiet" }, `${say("on_sheets")} `, html("span", { class: "joined" }, sheets)),
    sitesOf(data, mark, clicked).map((site) => siteOf(page, site)));
}
