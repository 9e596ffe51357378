/**
 * The report's script: it draws each study's chosen channel, and reads values under the pointer.
 * It runs in the browser. The page holds it byte for byte, beside the JSON of explorer_data.ts.
 */
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const decode = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const palette = decode(data.palette);
const colour = (share) => {
  const at = 3 * Math.round(254 * Math.min(1, Math.max(0, share)));
  return "rgb(" + palette.slice(at, at + 3).join() + ")";
};
const show = (value, digits) =>
  value === 0
    ? "0"
    : Math.abs(value) < 0.01 || Math.abs(value) >= 10 ** digits
    ? value.toExponential(digits - 1)
    : value.toPrecision(digits);
const INK = "#222", BLUE = "#0072b2";
/** A plot of fewer pixels across than this has tighter margins. None is drawn under the second. */
const NARROW = 420, NARROWEST = 200;
/** A logarithmic scale spans at most this many decades, and leaves out this share of the faintest values. */
const MOST_DECADES = 10, FAINTEST = 0.02;
/** A lattice point is read in place of the curve within this many pixels. */
const REACH = 6;

/** Undoes `pack` of explorer_data.ts, which describes the three bytes of a value. */
function unpack({ top, bytes }) {
  const raw = decode(bytes);
  return Array.from({ length: raw.length / 3 }, (_, i) => {
    const code = 256 * raw[3 * i] + raw[3 * i + 1], size = code & 0x7fff, error = raw[3 * i + 2];
    const value = code === 0xffff
      ? NaN
      : size === 0x7fff
      ? 0
      : (code > 0x7fff ? -top : top) * 2 ** (-size / 512);
    const stderr = error === 0
      ? NaN
      : error === 1
      ? 0
      : Math.abs(value) * 2 ** ((error - 160) / 12);
    return { value, stderr };
  });
}

function describe(name, unit, { value, stderr }) {
  if (Number.isNaN(value)) return name + " cannot be told from the specular beam";
  const error = Number.isNaN(stderr)
    ? " (no standard error)"
    : stderr
    ? " ± " + show(stderr, 2)
    : "";
  return name + " = " + show(value, 3) + " " + unit + error;
}

const times = ({ value, stderr }, factor) => ({ value: value * factor, stderr: stderr * factor });

/** Round numbers from `from` to `to`, at most `most` steps of them. */
function roundSteps(from, to, most, factors = [1, 2, 5, 10]) {
  const unit = 10 ** Math.floor(Math.log10((to - from) / most));
  const step = unit * factors.find((factor) => most * factor * unit >= to - from);
  const steps = [];
  for (let i = Math.ceil(from / step - 1e-9); i <= to / step + 1e-9; i++) {
    steps.push(Number((i * step).toPrecision(10)));
  }
  return steps;
}

/** From zero, or from the faint values, to the largest. */
function scaleOf(values, log) {
  const lit = values.filter((value) => value > 0).sort((a, b) => a - b);
  const top = lit.at(-1) ?? 1;
  if (!log) {
    const ticks = roundSteps(0, top, 5).map((value) => [value / top, show(value, 2)]);
    return { share: (value) => value / top, ticks };
  }
  const high = Math.ceil(Math.log10(top));
  const low = Math.floor(Math.log10(lit[Math.floor(FAINTEST * lit.length)] ?? top));
  const decades = Math.min(MOST_DECADES, Math.max(1, high - low));
  const share = (power) => 1 + (power - high) / decades;
  return {
    share: (value) => value > 0 ? Math.max(-1, share(Math.log10(value))) : -1,
    ticks: roundSteps(high - decades, high, Math.min(decades, 6))
      .map((power) => [share(power), "1e" + power]),
  };
}

/** An empty canvas at its own size on the screen, so that its text is as large on a phone. */
function clear(canvas) {
  const width = Math.max(NARROWEST, canvas.clientWidth), isNarrow = width < NARROW;
  const side = width - (isNarrow ? 108 : 140), zoom = Math.max(2, devicePixelRatio);
  canvas.width = width * zoom;
  canvas.height = (side + 60) * zoom;
  const pen = canvas.getContext("2d");
  pen.scale(zoom, zoom);
  pen.font = "12px sans-serif";
  pen.textBaseline = "middle";
  return { pen, width, side, isNarrow };
}

function drawMessage(canvas, lines) {
  const { pen, width, side } = clear(canvas);
  lines.forEach((line, i) => write(pen, line, width / 2, side / 2 + 18 * i, "center"));
  return [];
}

function write(pen, text, x, y, align, turned) {
  pen.save();
  pen.translate(x, y);
  if (turned) pen.rotate(-Math.PI / 2);
  pen.fillStyle = INK;
  pen.textAlign = align;
  pen.fillText(text, 0, 0);
  pen.restore();
}

function frame(pen, box, across, up, labels) {
  const bottom = box.y + box.height;
  pen.strokeStyle = pen.fillStyle = INK;
  pen.lineWidth = 1;
  pen.strokeRect(box.x, box.y, box.width, box.height);
  for (const [share, label] of across) {
    pen.fillRect(box.x + share * box.width - 0.5, bottom, 1, 4);
    write(pen, label, box.x + share * box.width, bottom + 14, "center");
  }
  for (const [share, label] of up) {
    pen.fillRect(box.x - 4, bottom - share * box.height - 0.5, 4, 1);
    write(pen, label, box.x - 7, bottom - share * box.height, "right");
  }
  write(pen, labels[0], box.x + box.width / 2, bottom + 33, "center");
  write(pen, labels[1], 12, box.y + box.height / 2, "center", true);
}

/** Each drawing returns its spots: where each value is, and a function that says it. */
function drawMap(canvas, { map, radius, names }, { channel, quantity, log }) {
  if (!map) {
    return drawMessage(canvas, [
      "This map is left out to keep the page small.",
      "See the files below.",
    ]);
  }
  const { pen, width, side, isNarrow } = clear(canvas);
  const box = { x: isNarrow ? 42 : 52, y: 14, width: side, height: side };
  const unit = side / (2.08 * radius), cx = box.x + side / 2, cy = box.y + side / 2;
  const cells = [];
  decode(map.cells).forEach((filled, cell) => filled && cells.push(cell));
  const degrees = (angle) => (angle * 180 / Math.PI).toFixed(1) + "°";
  const [across, up] = map.spacing.map((step) => step * unit);
  const spots = unpack(map.values[channel]).map((drc, i) => {
    const [q1, q2] = [cells[i] % map.columns, Math.floor(cells[i] / map.columns)]
      .map((step, axis) => map.first[axis] + step * map.spacing[axis])
      .map((q) => Math.abs(q) < 1e-9 ? 0 : q);
    const theta = Math.asin(Math.min(1, Math.hypot(q1, q2) / radius));
    const light = times(drc, quantity === "brdf" ? 1 / Math.cos(theta) : 1);
    const say = () =>
      `q = (${q1.toFixed(3)}, ${q2.toFixed(3)}), θ = ${degrees(theta)}, ` +
      `φ = ${degrees(Math.atan2(q2, q1))}: ${describe(names[quantity], "sr⁻¹", light)}`;
    const [x, y] = [cx + q1 * unit, cy - q2 * unit];
    const distance = (atX, atY) => {
      const steps = Math.max(Math.abs(atX - x) / across, Math.abs(atY - y) / up);
      return steps <= 0.5 ? steps : Infinity;
    };
    return { x, y, value: light.value, say, distance };
  });
  const scale = scaleOf(spots.map(({ value }) => value), log);
  pen.save();
  pen.beginPath();
  pen.arc(cx, cy, radius * unit, 0, 7);
  pen.clip();
  for (const { x, y, value } of spots.filter(({ value }) => !Number.isNaN(value))) {
    pen.fillStyle = colour(scale.share(value));
    pen.fillRect(x - across / 2, y - up / 2, across + 0.5, up + 0.5);
  }
  pen.restore();
  if (map.specular >= 0) {
    pen.fillStyle = "#fff";
    pen.strokeStyle = INK;
    pen.beginPath();
    pen.arc(spots[map.specular].x, spots[map.specular].y, 2.5, 0, 7);
    pen.fill();
    pen.stroke();
  }
  const bar = box.x + side + (isNarrow ? 7 : 14);
  for (let y = 0; y < side; y++) {
    pen.fillStyle = colour(1 - y / side);
    pen.fillRect(bar, box.y + y, 12, 1.5);
  }
  for (const [share, label] of scale.ticks) {
    write(pen, label, bar + 16, box.y + (1 - share) * side, "left");
  }
  write(pen, names[quantity] + " (sr⁻¹)", width - 2, box.y + side + 33, "right");
  const most = Math.floor(radius);
  const ticks = [-most, 0, most].map((q) => [0.5 + q * unit / side, String(q)]);
  frame(pen, box, ticks, ticks, ["q₁ (ω/c)", "q₂ (ω/c)"]);
  return spots;
}

/** The lattice's points and the smooth curve, as the quantity that was chosen. Either may be empty. */
function traces({ cut, curve, angles }, { channel, quantity }) {
  const trace = (data, factor) =>
    (data ? unpack(data.values[channel]) : [])
      .map((one, i) => ({ theta: data.theta[i], ...times(one, factor(i)) }))
      .filter(({ theta }) => theta >= angles[0]);
  return {
    points: trace(cut, (i) => quantity === "brdf" ? 1 / cut.cosines[i] : 1),
    smooth: trace(curve, (i) => quantity === "brdf" ? 1 : Math.cos(curve.theta[i] * Math.PI / 180)),
  };
}

function drawCut(canvas, light, choice) {
  const { names, unit, plane, beam, angles: [from, to] } = light;
  const { points, smooth } = traces(light, choice);
  const all = [...smooth, ...points];
  if (!all.some(({ value }) => value)) {
    return drawMessage(canvas, ["None of this light is in the " + plane + "."]);
  }
  const { pen, width, side, isNarrow } = clear(canvas);
  const margin = isNarrow ? 66 : 76;
  const box = { x: margin, y: 14, width: width - margin - 16, height: side };
  const scale = scaleOf(all.map(({ value, stderr }) => 1.05 * (value + (stderr || 0))), choice.log);
  const left = (theta) => box.x + box.width * (theta - from) / (to - from);
  const top = (value) => box.y + side * (1 - scale.share(value));
  const path = (line, sign) =>
    line.forEach(({ theta, value, stderr }, i) => {
      const joined = sign !== 0 || (i > 0 && !Number.isNaN(line[i - 1].value));
      pen[joined ? "lineTo" : "moveTo"](left(theta), top(value + sign * (stderr || 0)));
    });
  pen.save();
  pen.beginPath();
  pen.rect(box.x, box.y, box.width, side);
  pen.clip();
  pen.fillStyle = "#bbb";
  if (beam !== undefined) pen.fillRect(left(beam) - 0.5, box.y, 1, side);
  pen.fillStyle = BLUE + "30";
  pen.beginPath();
  path(smooth, 1);
  path(smooth.toReversed(), -1);
  pen.fill();
  pen.strokeStyle = pen.fillStyle = BLUE;
  pen.lineWidth = smooth.length > 0 ? 1.5 : 1;
  pen.beginPath();
  path(smooth.length > 0 ? smooth : points, 0);
  pen.stroke();
  for (const { theta, value, stderr } of points.filter(({ value }) => !Number.isNaN(value))) {
    pen.fillRect(left(theta) - 1.5, top(value) - 1.5, 3, 3);
    const [high, low] = [top(value + stderr), top(value - stderr)];
    if (stderr) pen.fillRect(left(theta) - 0.4, high, 0.8, low - high);
  }
  pen.restore();
  const ticks = roundSteps(from, to, from < 0 ? 6 : 4, [1, 2, 3, 5, 10])
    .map((theta) => [(theta - from) / (to - from), String(theta)]);
  const name = names[choice.quantity];
  frame(pen, box, ticks, scale.ticks, [`θ in the ${plane} (deg)`, `${name} (${unit})`]);
  return all.map((one, i) => {
    const isDot = i >= smooth.length && smooth.length > 0;
    const x = left(one.theta), y = Math.min(box.y + side, top(one.value || 0));
    const say = () =>
      `θ = ${showAngle(one.theta, beam)}° ${isDot ? "at a lattice point" : "in the plane"}: ` +
      describe(name, unit, one);
    const distance = (atX, atY) => {
      if (atX < box.x || atX > box.x + box.width) return Infinity;
      if (!isDot) return Math.abs(atX - x);
      const away = Math.hypot(atX - x, atY - y);
      return away <= REACH ? away - 2 * REACH : Infinity;
    };
    return { x, y, say, distance, isDot };
  });
}

/** With two digits of its distance from the beam. */
function showAngle(theta, beam = Infinity) {
  const away = Math.abs(theta - beam);
  const places = away < 1e-6 ? 4 : Math.max(1, 1 - Math.floor(Math.log10(away)));
  return String(Number(theta.toFixed(Math.min(7, places))));
}

function nearest(spots, distance) {
  let [best, least] = [undefined, Infinity];
  for (const spot of spots) {
    const away = distance(spot);
    if (away < least) [best, least] = [spot, away];
  }
  return best;
}

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** The next spot in a direction: in the same row or column of a map, or along a curve. */
function step(spots, from, [dx, dy], isMap) {
  return nearest(spots, ({ x, y, isDot }) => {
    const ahead = dx * (x - from.x) + (isMap ? dy * (y - from.y) : 0);
    const isInLine = isMap ? Math.abs(dy * (x - from.x) + dx * (y - from.y)) < 1e-6 : !isDot;
    return ahead > 0 && isInLine ? ahead : Infinity;
  }) ?? from;
}

/** Reads the spot under the pointer, or the one that the arrow keys reach, and rings it. */
function listen(canvas, spots, isMap, say) {
  const ring = canvas.nextElementSibling;
  let current;
  const choose = (spot) => {
    current = spot;
    ring.hidden = !spot;
    if (spot) Object.assign(ring.style, { left: spot.x + "px", top: spot.y + "px" });
    say(spot?.say());
  };
  ring.hidden = true;
  canvas.onpointermove = canvas.onpointerdown = ({ offsetX, offsetY }) =>
    choose(nearest(spots, ({ distance }) => distance(offsetX, offsetY)));
  canvas.onkeydown = (event) => {
    if (!ARROWS[event.key] || spots.length === 0) return;
    event.preventDefault();
    choose(current ? step(spots, current, ARROWS[event.key], isMap) : spots[spots.length >> 1]);
  };
}

function legend({ shown: [hasMap], map, beam, notes }) {
  return [
    hasMap && map && "The map looks down on the surface: its centre is the normal, its rim the " +
      "horizon, and each cell one direction, unsmoothed.",
    beam !== undefined &&
    `The ${hasMap && map ? "white dot and the grey line mark" : "grey line marks"} ` +
      "the mirror-like beam, which is not drawn.",
    notes,
  ].filter(Boolean).join(" ");
}

document.querySelectorAll("section.study").forEach((section, study) => {
  const chosen = (name) => section.querySelector("select[name=" + name + "]")?.value;
  const readout = section.querySelector("output");
  const hint = readout?.textContent;
  const update = () => {
    const n = Number(chosen("point") ?? 0);
    section.querySelectorAll("[data-point]").forEach((part) => {
      part.hidden = Number(part.dataset.point) !== n;
    });
    if (!readout) return;
    const point = data.studies[study][n];
    const light = point.sides[chosen("side") ?? "reflected"];
    const channel = point.channels.indexOf(chosen("incident") + "_to_" + chosen("scattered"));
    const choice = { channel, quantity: chosen("quantity"), log: chosen("scale") === "log" };
    const lack = !light || channel < 0
      ? "This point has no such light."
      : light.isDark || !light.shown[1]
      ? "There is no diffuse light here."
      : "";
    readout.textContent = lack || hint;
    section.querySelector(".legend").textContent = lack ? "" : legend(light);
    [drawMap, drawCut].forEach((draw, i) => {
      const canvas = section.querySelectorAll("canvas")[i];
      canvas.parentElement.hidden = Boolean(lack) || !light.shown[i];
      const spots = canvas.parentElement.hidden ? [] : draw(canvas, light, choice);
      listen(canvas, spots, draw === drawMap, (text) => readout.textContent = text ?? hint);
    });
  };
  section.addEventListener("change", update);
  let drawnAt = section.clientWidth;
  addEventListener("resize", () => {
    if (section.clientWidth !== drawnAt) update();
    drawnAt = section.clientWidth;
  });
  update();
});
