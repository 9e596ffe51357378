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
const WIDTH = 460, HEIGHT = 380, MAP = { x: 52, y: 14, width: 320, height: 320 };
const CUT = { x: 76, y: 14, width: 368, height: 320 };

/** Undoes `pack` of explorer_data.ts, which describes the three bytes of a value. */
function unpack({ top, bytes }) {
  const raw = decode(bytes);
  return Array.from({ length: raw.length / 3 }, (_, i) => {
    const code = 256 * raw[3 * i] + raw[3 * i + 1], size = code & 0x7fff, error = raw[3 * i + 2];
    const value = code === 0xffff
      ? NaN
      : size === 0x7fff
      ? 0
      : (code > 0x7fff ? -top : top) * 2 ** (-size / 1024);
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

/** From zero, or from four decades down, to the largest value. */
function scaleOf(values, log) {
  const top = values.reduce((most, value) => value > most ? value : most, 0) || 1;
  if (log) {
    const high = Math.ceil(Math.log10(top));
    return {
      share: (value) => value > 0 ? Math.max(-1, 1 + (Math.log10(value) - high) / 4) : -1,
      ticks: [0, 1, 2, 3, 4].map((i) => [i / 4, "1e" + (high - 4 + i)]),
    };
  }
  const unit = 10 ** Math.floor(Math.log10(top / 5));
  const step = unit * [1, 2, 5, 10].find((factor) => 5 * factor * unit >= top);
  const ticks = [];
  for (let i = 0; i * step <= top; i++) ticks.push([i * step / top, show(i * step, 2)]);
  return { share: (value) => value / top, ticks };
}

function clear(canvas) {
  const zoom = Math.max(2, devicePixelRatio);
  canvas.width = WIDTH * zoom;
  canvas.height = HEIGHT * zoom;
  const pen = canvas.getContext("2d");
  pen.scale(zoom, zoom);
  pen.font = "12px sans-serif";
  pen.textBaseline = "middle";
  return pen;
}

function write(pen, text, x, y, align, turned) {
  pen.save();
  pen.translate(x, y);
  if (turned) pen.rotate(-Math.PI / 2);
  pen.fillStyle = "#222";
  pen.textAlign = align;
  pen.fillText(text, 0, 0);
  pen.restore();
}

function frame(pen, box, across, up, labels) {
  const bottom = box.y + box.height;
  pen.strokeStyle = pen.fillStyle = "#222";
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

/** Each drawing returns what to say of a point of its canvas. */
function drawMap(canvas, { map, radius, name }, channel, log) {
  const pen = clear(canvas);
  if (!map) {
    write(
      pen,
      "This map is left out to keep the page small. See the files below.",
      230,
      170,
      "center",
    );
    return () => "";
  }
  const values = unpack(map.values[channel]);
  const scale = scaleOf(values.map(({ value }) => value), log);
  const unit = MAP.width / (2.08 * radius), cx = MAP.x + MAP.width / 2, cy = MAP.y + MAP.height / 2;
  const vector = (cell) =>
    [cell % map.columns, Math.floor(cell / map.columns)]
      .map((step, axis) => map.first[axis] + step * map.spacing[axis]);
  const cells = [];
  decode(map.cells).forEach((filled, cell) => filled && cells.push(cell));
  const [width, height] = map.spacing.map((step) => step * unit);
  pen.save();
  pen.beginPath();
  pen.arc(cx, cy, radius * unit, 0, 7);
  pen.clip();
  cells.forEach((cell, i) => {
    if (Number.isNaN(values[i].value)) return;
    const [q1, q2] = vector(cell);
    pen.fillStyle = colour(scale.share(values[i].value));
    pen.fillRect(
      cx + q1 * unit - width / 2,
      cy - q2 * unit - height / 2,
      width + 0.5,
      height + 0.5,
    );
  });
  pen.restore();
  if (map.specular >= 0) {
    const [k1, k2] = vector(cells[map.specular]);
    pen.fillStyle = "#fff";
    pen.beginPath();
    pen.arc(cx + k1 * unit, cy - k2 * unit, 2.5, 0, 7);
    pen.fill();
  }
  for (let y = 0; y < MAP.height; y++) {
    pen.fillStyle = colour(1 - y / MAP.height);
    pen.fillRect(386, MAP.y + y, 12, 1.5);
  }
  for (const [share, label] of scale.ticks) {
    write(pen, label, 403, MAP.y + (1 - share) * MAP.height, "left");
  }
  write(pen, name + " (sr⁻¹)", 386, MAP.y + MAP.height + 33, "left");
  const most = Math.floor(radius);
  const ticks = [-most, 0, most].map((q) => [0.5 + q * unit / MAP.width, String(q)]);
  frame(pen, MAP, ticks, ticks, ["q₁ (ω/c)", "q₂ (ω/c)"]);
  return (x, y) => {
    const [column, row] = [(x - cx) / unit, (cy - y) / unit]
      .map((q, axis) => Math.round((q - map.first[axis]) / map.spacing[axis]));
    const i = column >= 0 && column < map.columns ? cells.indexOf(row * map.columns + column) : -1;
    if (i < 0) return "";
    const [q1, q2] = vector(cells[i]).map((q) => Math.abs(q) < 1e-9 ? 0 : q);
    const theta = Math.asin(Math.hypot(q1, q2) / radius), phi = Math.atan2(q2, q1);
    const degrees = (angle) => (angle * 180 / Math.PI).toFixed(1) + "°";
    return "q = (" + q1.toFixed(3) + ", " + q2.toFixed(3) + "), θ = " + degrees(theta) +
      ", φ = " + degrees(phi) + ": " + describe(name, "sr⁻¹", values[i]);
  };
}

function drawCut(canvas, { cut, name, unit, plane }, channel, log) {
  const pen = clear(canvas);
  const values = unpack(cut.values[channel]);
  const scale = scaleOf(values.map(({ value, stderr }) => 1.05 * (value + (stderr || 0))), log);
  const left = (theta) => CUT.x + CUT.width * (theta + 90) / 180;
  const top = (value) => CUT.y + CUT.height * (1 - scale.share(value));
  pen.save();
  pen.beginPath();
  pen.rect(CUT.x, CUT.y, CUT.width, CUT.height);
  pen.clip();
  pen.strokeStyle = pen.fillStyle = "#0072b2";
  pen.beginPath();
  values.forEach(({ value }, i) => {
    const joined = i > 0 && !Number.isNaN(values[i - 1].value);
    pen[joined ? "lineTo" : "moveTo"](left(cut.theta[i]), top(value));
  });
  pen.stroke();
  values.forEach(({ value, stderr }, i) => {
    const x = left(cut.theta[i]);
    pen.fillRect(x - 1.5, top(value) - 1.5, 3, 3);
    if (stderr) {
      pen.fillRect(x - 0.4, top(value + stderr), 0.8, top(value - stderr) - top(value + stderr));
    }
  });
  pen.restore();
  const angles = [-90, -60, -30, 0, 30, 60, 90].map((theta) => [(theta + 90) / 180, String(theta)]);
  frame(pen, CUT, angles, scale.ticks, ["θ in the " + plane + " (deg)", name + " (" + unit + ")"]);
  return (x) => {
    if (x < CUT.x || x > CUT.x + CUT.width || values.length === 0) return "";
    const away = cut.theta.map((theta) => Math.abs(left(theta) - x));
    const i = away.indexOf(Math.min(...away));
    return "θ = " + cut.theta[i].toFixed(1) + "° in the plane: " + describe(name, unit, values[i]);
  };
}

document.querySelectorAll("section.study").forEach((section, study) => {
  const choice = (name) => section.querySelector("select[name=" + name + "]")?.value;
  const readout = section.querySelector("output");
  const hint = readout.textContent;
  const update = () => {
    const chosen = Number(choice("point") ?? 0);
    section.querySelectorAll("[data-point]").forEach((part) => {
      part.hidden = Number(part.dataset.point) !== chosen;
    });
    const point = data.studies[study][chosen];
    const side = point.sides[choice("side") ?? "reflected"];
    const channel = point.channels.indexOf(choice("incident") + "_to_" + choice("scattered"));
    const known = side && channel >= 0;
    readout.textContent = known ? hint : "This point has no such light.";
    readout.style.display = point.sides.reflected.shown.includes(true) ? "" : "none";
    [drawMap, drawCut].forEach((draw, i) => {
      const canvas = section.querySelectorAll("canvas")[i];
      canvas.style.display = point.sides.reflected.shown[i] ? "" : "none";
      if (!known) clear(canvas);
      const read = known ? draw(canvas, side, channel, choice("scale") === "log") : null;
      canvas.onpointermove = canvas.onpointerdown = read && ((event) => {
        const zoom = WIDTH / canvas.clientWidth;
        readout.textContent = read(event.offsetX * zoom, event.offsetY * zoom) || hint;
      });
    });
  };
  section.addEventListener("change", update);
  update();
});
