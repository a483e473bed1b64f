// What the other scripts share. All of them are joined into one, and users' text reaches the page only as text nodes.

const byId = (id) => document.getElementById(id);
const WORDS = JSON.parse(byId("words").textContent);
const LIT = "#e2007a";
const BANDS = [[0.5, "#cfe3f5"], [0.7, "#9fd9b4"], [0.8, "#dcec8a"], [0.9, "#ffe066"], [1, "#ffa94d"], [Infinity, "#e01e2d"]];

function say(key, values = {}) {
  return WORDS[key].replace(/\{(\w+)\}/g, (whole, name) => values[name] ?? whole);
}

function figure(value, decimals = 0) {
  return value.toFixed(decimals).replace(".", WORDS.decimal);
}

function bandOf(used) {
  return BANDS.findIndex(([limit]) => used <= limit);
}

// Rounding must not give a failure the colour of what holds.
function bandOfCheck({ used, holds }) {
  return holds ? bandOf(used) : BANDS.length - 1;
}

// 10 for the stepped marks 10.1 and 10.2.
function numberOf(mark) {
  return mark.split(".")[0];
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const unit = (a) => a.map((value) => value / (Math.hypot(...a) || 1));

function chunks(values, size) {
  return Array.from({ length: values.length / size }, (_, i) => values.slice(i * size, (i + 1) * size));
}

// A bar's centre line from its corners, each bent round the mandrel.
function bent(corners, radius) {
  const line = [corners[0]];
  for (let i = 1; i < corners.length - 1; i++) {
    const before = unit(minus(corners[i], corners[i - 1])), after = unit(minus(corners[i + 1], corners[i]));
    const turn = Math.acos(Math.min(dot(before, after), 1)), back = radius * Math.tan(turn / 2);
    const inward = unit(after.map((value, k) => value - before[k] * Math.cos(turn)));
    for (const angle of [0, turn / 3, (2 * turn) / 3, turn]) {
      const along = radius * Math.sin(angle) - back, aside = radius * (1 - Math.cos(angle));
      line.push(corners[i].map((value, k) => value + before[k] * along + inward[k] * aside));
    }
  }
  return [...line, corners.at(-1)];
}

// The centre lines of a group, whose bars are stored as steps from the one before.
function linesOf(group) {
  if (!group.lines) {
    const size = 3 * group.corners, values = [...group.steps];
    for (let i = size; i < values.length; i++) values[i] += values[i - size];
    group.lines = chunks(values, size).map((bar) => bent(chunks(bar, 3), (group.mandrel + group.diameter) / 2));
  }
  return group.lines;
}

async function unpacked(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const buffer = await new Response(stream).arrayBuffer();
  const length = new DataView(buffer).getUint32(0, true);
  const data = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)));
  return { ...data, cells: new Uint8Array(buffer, 4 + length) };
}
