// Draws the steps that Python has written into the page. Text goes in only through textContent, so names stay text.
"use strict";

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
const steps = JSON.parse(byId("steps").textContent);
const last = steps.length - 1;
const KINDS = { solved: "solved", column: "column", cut: "cut", scenario: "scenario", branch: "branch", closed: "closed", plan: "better plan" };
const ROUTE_COLOURS = ["#1f77b4", "#ff9f1c", "#2ca02c", "#9467bd", "#17becf", "#8c564b", "#e377c2", "#9a9b1f", "#34495e", "#00786b"];
const colour = (name) => `var(--${name})`;
let current = 0;
let timer = null;

function add(parent, tag, attributes = {}, text = "") {
  const child = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
  child.textContent = text;
  return parent.appendChild(child);
}

function emptied(id) {
  byId(id).replaceChildren();
  return byId(id);
}

function legend(id, entries) {
  const list = emptied(id);
  for (const [name, shape, words] of entries.filter(Boolean)) {
    const item = add(list, "li");
    add(item, "i", { class: shape, style: `--colour: ${colour(name)}` });
    item.append(words);
  }
}

function figure(value, decimals = 3) {
  if (value === null) return "none";
  const digits = Math.abs(value) < 0.1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: decimals };
  return (Math.abs(value) < 1e-9 ? 0 : value).toLocaleString("en", digits).replace("-", "−");
}

// The map

function drawMap(step) {
  const onlyPlan = step.flows.length === 0 && step.marks === "" && step.duals.length === 0;
  const fractional = step.flows.filter(([, , flow]) => flow % 1 !== 0);
  // The words come first, as the map takes the room that they leave.
  byId("map-title").textContent = step.flows.length ? "The flow on each arc" : onlyPlan && step.plan.length ? "The best plan so far" : "The locations";
  legend("map-legend", [
    step.flows.length > fractional.length && ["whole", "solid", "whole flow"],
    fractional.length && ["fraction", "dashed", "fractional flow"],
    step.marks && ["mark", step.marked_arcs.length ? "band" : "", step.marks],
    step.duals.some(([, dual]) => dual > 0) && ["dual", "faint", "dual, by area"],
    step.duals.some(([, dual]) => dual < 0) && ["negative", "faint", "negative dual"],
  ]);
  const svg = emptied("map");
  const { width, height } = svg.getBoundingClientRect();
  const across = Math.max(...run.places.map((place) => place.x), 1e-9);
  const up = Math.max(...run.places.map((place) => place.y), 1e-9);
  const scale = Math.min((width - 50) / across, (height - 50) / up);
  const at = new Map(run.places.map((place) => [
    place.location, [width / 2 + (place.x - across / 2) * scale, height / 2 - (place.y - up / 2) * scale],
  ]));
  const radius = run.places.length <= 45 ? 9 : run.places.length <= 130 ? 7 : 2.5;

  // Arcs bend a little to their left, so that the two directions between two places stay apart.
  function arc(tail, head, style, arrow = false) {
    const [[x1, y1], [x2, y2]] = [at.get(tail), at.get(head)];
    const length = Math.hypot(x2 - x1, y2 - y1);
    if (length === 0) return null;
    const [dx, dy, bend] = [(x2 - x1) / length, (y2 - y1) / length, Math.min(7, length / 10)];
    const [x, y] = [(x1 + x2) / 2 + dy * bend, (y1 + y2) / 2 - dx * bend];
    const line = add(svg, "path", { d: `M${x1},${y1}Q${x + dy * bend},${y - dx * bend} ${x2},${y2}`, fill: "none", ...style });
    if (arrow && length > 2 * radius + 12) {
      const transform = `matrix(${dx} ${dy} ${-dy} ${dx} ${x} ${y})`;
      add(svg, "path", { d: "M-4,-3.6L5,0L-4,3.6Z", transform, fill: style.stroke });
    }
    return { line, x: x + dy * 11, y: y - dx * 11, length };
  }

  const largest = Math.max(...step.duals.map(([, dual]) => Math.abs(dual)), 1e-9);
  for (const [location, dual] of step.duals) {
    const [cx, cy] = at.get(location);
    const r = radius * Math.sqrt(1 + 6 * Math.abs(dual) / largest);
    add(svg, "circle", { cx, cy, r, fill: colour(dual < 0 ? "negative" : "dual"), opacity: 0.2, class: "dual" });
  }
  for (const [tail, head] of step.marked_arcs) {
    arc(tail, head, { stroke: colour("mark"), "stroke-width": radius, opacity: 0.42, class: "marked" });
  }
  for (const [index, route] of onlyPlan ? step.plan.entries() : []) {
    const style = { stroke: ROUTE_COLOURS[index % ROUTE_COLOURS.length], "stroke-width": 2.2, class: "route" };
    route.slice(1).forEach((head, place) => arc(route[place], head, style, true));
  }
  const labels = [];
  for (const [tail, head, flow] of step.flows) {
    const whole = flow % 1 === 0;
    const style = { stroke: colour(whole ? "whole" : "fraction"), "stroke-width": 0.5 + 1.9 * Math.min(flow, 2), class: "flow" };
    const drawn = arc(tail, head, whole ? style : { ...style, "stroke-dasharray": "6 3" }, step.directed && flow > 0.2);
    if (drawn) add(drawn.line, "title", {}, `flow ${flow}`);
    if (drawn && flow !== 1 && drawn.length > 45 && fractional.length <= 40) labels.push([drawn, flow]);
  }
  for (const [{ x, y }, flow] of labels) {
    const text = flow < 0.01 || flow % 1 > 0.99 ? flow : Number(flow.toFixed(2));
    add(svg, "text", { x, y: y + 3, "text-anchor": "middle", class: "backed", style: "fill: var(--fraction); font-size: 10px" }, text);
  }
  const duals = new Map(step.duals);
  // Several stops may share a point, so those in use are drawn last.
  const used = new Set([...step.flows.flatMap((flow) => flow.slice(0, 2)), ...step.marked_places, ...(onlyPlan ? step.plan.flat() : [])]);
  for (const place of [...run.places].sort((a, b) => used.has(a.location) - used.has(b.location))) {
    const [x, y] = at.get(place.location);
    const marked = step.marked_places.includes(place.location);
    const group = add(svg, "g", { class: "place" });
    add(group, "title", {}, (place.name || place.label) + (duals.has(place.location) ? `: dual ${figure(duals.get(place.location))}` : ""));
    if (place.depot) {
      add(group, "rect", { x: x - 8, y: y - 8, width: 16, height: 16, rx: 2, fill: colour("ink") });
    } else {
      add(group, "circle", { cx: x, cy: y, r: radius, fill: marked ? colour("mark") : "white", stroke: colour(marked ? "mark" : "whole") });
    }
    if (radius > 3) {
      const style = `font-size: ${radius + 1}px; fill: ${marked || place.depot ? "white" : colour("ink")}`;
      add(group, "text", { x, y: y + radius * 0.38, "text-anchor": "middle", style }, place.label);
    }
  }
}

// The bounds

function roundTicks(low, high) {
  const rough = (high - low) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const size = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / size);
  return Array.from({ length: Math.floor(high / size) - first + 1 }, (_, index) => (first + index) * size);
}

// The first bounds and plans are often far out, and would flatten all the rest.
function rangeOf(shown) {
  const values = shown.flatMap((step) => [step.lower, step.upper, step.value]).filter((value) => value !== null).sort((a, b) => a - b);
  if (values.length === 0) return null;
  const [low, high] = [0.08, 0.92].map((share) => values[Math.round(share * (values.length - 1))]);
  const ends = [shown.at(-1).lower, shown.at(-1).upper].filter((value) => value !== null);
  const near = [...values.filter((value) => value >= 2 * low - high && value <= 2 * high - low), ...ends];
  const [least, most] = high - low > 1e-6 * Math.abs(high) ? [Math.min(...near), Math.max(...near)] : [values[0], values.at(-1)];
  const margin = Math.max(0.08 * (most - least), 1e-4 * Math.abs(most), 1e-6);
  return [least - margin, most + margin];
}

function drawBounds(step) {
  const gap = step.lower === null || step.upper === null ? null : (step.upper - step.lower) / Math.max(1, Math.abs(step.upper));
  const list = emptied("figures");
  for (const [name, text, ink] of [
    [step.counting ? "vehicles proven" : "proven bound", figure(step.lower), "fraction"],
    ["relaxation", figure(step.value), "solved"],
    [step.counting ? "vehicles used" : "best found", figure(step.upper), "plan"],
    ["gap", gap === null ? "none" : `${figure(100 * gap, 2)}%`, "ink"],
  ]) {
    const pair = add(list, "div");
    add(pair, "dt", {}, name);
    add(pair, "dd", { style: `color: ${colour(ink)}` }, text);
  }
  const svg = emptied("bounds");
  const { width, height } = svg.getBoundingClientRect();
  const shown = steps.filter((other) => other.counting === step.counting);
  const range = rangeOf(shown);
  if (range === null) return;
  const ticks = roundTicks(...range);
  const left = 10 + 6.5 * Math.max(...ticks.map((tick) => figure(tick).length));
  const x = (index) => left + 4 + (width - left - 10) * index / Math.max(1, shown.length - 1);
  const y = (value) => Math.max(-99, Math.min(height + 99, height * (range[1] - value) / (range[1] - range[0])));
  for (const tick of ticks.filter((each) => y(each) > 5 && y(each) < height - 5)) {
    add(svg, "line", { x1: left, x2: width, y1: y(tick), y2: y(tick), stroke: colour("line") });
    add(svg, "text", { x: left - 5, y: y(tick) + 4, "text-anchor": "end" }, figure(tick));
  }
  const now = shown.indexOf(step);
  for (const [end, opacity] of [[shown.length, 0.18], [now + 1, 1]]) {
    const known = (name) => shown.slice(0, end).flatMap((each, index) => each[name] === null ? [] : [[x(index), y(each[name])]]);
    const dots = known("value").map(([across, up]) => `M${across},${up}h0`).join("");
    add(svg, "path", { d: dots, stroke: colour("solved"), "stroke-width": shown.length > 200 ? 2 : 4, "stroke-linecap": "round", opacity });
    for (const [name, ink] of [["lower", "fraction"], ["upper", "plan"]]) {
      const d = known(name).map(([across, up], index) => index ? `H${across}V${up}` : `M${across},${up}h0`).join("");
      add(svg, "path", { d, fill: "none", stroke: colour(ink), "stroke-width": 2.2, "stroke-linecap": "round", opacity });
    }
  }
  add(svg, "line", { x1: x(now), x2: x(now), y1: 0, y2: height, stroke: colour("ink"), "stroke-dasharray": "2 3" });
}

// The tree

const OUTCOMES = {
  split: ["branch", "split"], bounded: ["closed", "closed"], pruned: ["closed", "closed"], empty: ["closed", "closed"],
  infeasible: ["negative", "infeasible"], unresolved: ["solved", "given up"],
};

function drawTree(step) {
  const svg = emptied("tree");
  const { width, height } = svg.getBoundingClientRect();
  const all = step.tree === null ? [] : run.trees[step.tree];
  const nodes = new Map(all.filter((node) => node.born <= step.number).map((node) => [node.number, { ...node, children: [] }]));
  const cut = nodes.size >= run.mostNodes - 1 ? ` Only the first ${nodes.size} are drawn.` : "";
  byId("whereabouts").textContent = step.tree === null ? "No tree is being searched at this step." : step.whereabouts + cut;
  legend("tree-legend", []);
  if (nodes.size === 0) return;
  for (const node of nodes.values()) nodes.get(node.parent)?.children.push(node);
  let [leaves, deepest] = [0, 0];
  (function place(node, depth) {
    node.children.forEach((child) => place(child, depth + 1));
    node.column = node.children.length ? (node.children[0].column + node.children.at(-1).column) / 2 : leaves++;
    node.depth = depth;
    deepest = Math.max(deepest, depth);
  })(nodes.get(0), 0);
  const [apart, down] = [Math.min(170, (width - 16) / leaves), Math.min(62, (height - 40) / Math.max(1, deepest))];
  const x = (node) => width / 2 + (node.column - (leaves - 1) / 2) * apart;
  const y = (node) => 12 + node.depth * down;
  const radius = Math.max(2, Math.min(8, apart / 2.4, down / 2.6));
  const path = new Set();
  for (let node = nodes.get(step.node); node; node = nodes.get(node.parent)) path.add(node);
  const children = [...nodes.values()].filter((node) => node.parent !== null);
  for (const node of children) {
    const parent = nodes.get(node.parent);
    const style = path.has(node) ? { stroke: colour("mark"), "stroke-width": 2.2 } : { stroke: "#b9c3ce" };
    add(svg, "line", { x1: x(parent), y1: y(parent), x2: x(node), y2: y(node), ...style });
  }
  const seen = new Map();
  for (const node of nodes.values()) {
    const done = node.done !== null && node.done <= step.number;
    const [ink, words] = node.number === step.node ? ["mark", "this node"] : done ? OUTCOMES[node.outcome] : ["solved", "waiting"];
    seen.set(words, [ink, words === "waiting" ? "hollow" : "", words]);
    const r = node.number === step.node ? Math.max(4, radius) : radius;
    const dot = add(svg, "circle", { cx: x(node), cy: y(node), r, fill: words === "waiting" ? "white" : colour(ink), stroke: colour(ink) });
    const bound = done && node.bound !== null ? figure(node.bound, 2) : "";
    add(dot, "title", {}, [`node ${node.number}`, node.decision, words, bound && `bound ${bound}`].filter(Boolean).join(", "));
    const visit = steps.findIndex((other) => other.tree === step.tree && other.node === node.number);
    if (visit >= 0) dot.addEventListener("click", () => go(visit));
    if (bound && apart > 6 * bound.length + 8 && down > 30) {
      const place = node.children.length ? { x: x(node) + r + 4, y: y(node) + 2 } : { x: x(node), y: y(node) + r + 12, "text-anchor": "middle" };
      add(svg, "text", { ...place, class: "backed", style: "font-size: 10px" }, bound);
    }
  }
  for (const node of children.filter((each) => down > 30 && apart > 5.2 * each.decision.length)) {
    const parent = nodes.get(node.parent);
    const place = { x: 0.8 * x(node) + 0.2 * x(parent), y: y(node) - 0.3 * down, "text-anchor": "middle" };
    add(svg, "text", { ...place, class: "backed", style: "fill: var(--ink); font-size: 10px" }, node.decision);
  }
  legend("tree-legend", [...seen.values()]);
}

// The words, and the controls

function tell(step) {
  byId("story").style.setProperty("--kind", colour(step.kind));
  byId("title").textContent = step.title;
  const [text, formulas, tables] = ["text", "formulas", "tables"].map(emptied);
  step.text.forEach((paragraph) => add(text, "p", {}, paragraph));
  step.formulas.forEach((formula) => add(formulas, "code", {}, formula));
  tables.hidden = step.tables.length === 0;
  for (const { title, columns, rows } of step.tables) {
    const table = add(tables, "table");
    add(table, "caption", {}, title);
    for (const cells of [columns, ...rows]) {
      const row = add(table, "tr");
      cells.forEach((cell) => add(row, cells === columns ? "th" : "td", {}, cell));
    }
  }
}

function show(index) {
  current = Math.max(0, Math.min(last, index));
  const step = steps[current];
  byId("slider").value = current;
  byId("counter").textContent = `Step ${figure(step.number)} of ${figure(steps[last].number)}`;
  byId("back").disabled = current === 0;
  byId("forward").disabled = current === last;
  tell(step);
  if (run.places.length) drawMap(step);
  drawBounds(step);
  if (run.trees.length) drawTree(step);
}

function pause() {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = "Play";
}

function go(index) {
  pause();
  show(index);
}

function play() {
  if (current === last) show(0);
  timer = setInterval(() => (current + 1 >= last ? go : show)(current + 1), steps.length > 150 ? 200 : 900);
  byId("play").textContent = "Pause";
}

function nextOfAnotherKind(direction) {
  let index = current;
  while (steps[index]?.kind === steps[current].kind) index += direction;
  return index;
}

document.addEventListener("keydown", (event) => {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const target = direction ? (event.shiftKey ? nextOfAnotherKind(direction) : current + direction) : { Home: 0, End: last }[event.key];
  if (target === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault(); // or a slider in focus would move a second time
  go(target);
});
byId("back").addEventListener("click", () => go(current - 1));
byId("forward").addEventListener("click", () => go(current + 1));
byId("play").addEventListener("click", () => (timer === null ? play() : pause()));
byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
window.addEventListener("resize", () => show(current));

const omitted = steps[last].number - steps.length;
byId("slider").max = last;
byId("method").textContent = run.method;
byId("notice").textContent = run.notice;
byId("notice").hidden = run.notice === null;
byId("notes").textContent = [
  ...run.notes,
  omitted ? `This long run is thinned to ${figure(steps.length)} of its steps.` : "",
  "Step with ← and →. With Shift, they skip to another kind of step.",
].join(" ");
byId("map-column").hidden = run.places.length === 0;
byId("tree-panel").hidden = run.trees.length === 0;
byId("strip").setAttribute("viewBox", `0 0 ${Math.max(1, last)} 1`);
steps.forEach((step, index) => add(byId("strip"), "rect", { x: index - 0.5, width: steps.length > 150 ? 1 : 0.9, height: 1, fill: colour(step.kind) }));
legend("kinds", Object.entries(KINDS).filter(([kind]) => steps.some((step) => step.kind === kind)).map(([kind, words]) => [kind, "", words]));
show(0);
