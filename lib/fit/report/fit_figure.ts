/** The data, the fitted model and the residuals. */
import { fitRange } from "../../output/draw/axes.ts";
import { showLength, showNumber } from "../../output/common/numbers.ts";
import { channelLabel } from "../../output/common/side.ts";
import { COLOURS, type Curve } from "../../output/draw/line_chart.ts";
import type { Axis } from "../../output/draw/axes.ts";
import type { Figure } from "../../output/draw/figure.ts";
import { drawCharts } from "../../output/draw/layout.ts";
import { PATTERNS } from "../../output/figures/curve_styles.ts";
import { alongCut, detectorOf, sideOf, stderrOf } from "../data/data.ts";
import type { Fit } from "../result.ts";
import { complaints, showChiSquared, showFitted, showMethod } from "./words.ts";

/** Distances from specular that span this factor are drawn on a logarithmic axis. */
const WIDE = 200;
/** Past so many curves they are named only by their beams, and past so many values thinned. */
const MOST = { curves: 14, values: 4000, decades: 12 };
/** A scan needs so many values for its model to be drawn as a line. */
const LINE = 4;

const sentence = (text: string) => `${text.replace(/^the /, "The ")}.`;

/** The name of each value's curve, from what differs among them. */
function namesOf({ data }: Fit): string[] {
  const parts = data.values.map((datum) => {
    const [beam, detector] = [data.beams[datum.beam], detectorOf(data, datum)];
    return [
      showLength(beam.wavelength),
      `θ₀ = ${showNumber(beam.theta)}°`,
      `φ₀ = ${showNumber(beam.phi)}°`,
      sideOf(detector),
      channelLabel(datum.channel),
    ];
  });
  const differs = parts[0].map((first, k) => parts.some((own) => own[k] !== first));
  for (let used = differs.length;; used--) {
    const names = parts.map((own) =>
      own.filter((_, k) => k < used && (differs[k] || k === 4 && !differs.includes(true))).join(
        ", ",
      )
    );
    if (new Set(names).size <= MOST.curves) return names;
  }
}

export function fitFigure(fit: Fit, width: number): Figure {
  const { data, model, modelStderr, residuals } = fit;
  const places = data.values.map((one) => alongCut(data.beams[one.beam], detectorOf(data, one)));
  const distances = data.values.map(({ distance }) => distance);
  const [near, far] = [Math.min, Math.max].map((end) => distances.reduce((a, b) => end(a, b)));
  const isInPlane = places.every(({ cut }) => cut === 0);
  const isWide = far > WIDE * near;
  const byAngle = isInPlane && !isWide;
  const x: Axis = byAngle
    ? {
      label: "Scattering angle θₛ (deg), positive forward",
      range: [-90, 90],
      ticks: [-90, -60, -30, 0, 30, 60, 90].map((at) => ({ at, label: showNumber(at) })),
    }
    : {
      label: "Angle from the specular ray (deg)",
      range: isWide ? [fitRange(distances, true)[0], 180] : fitRange([0, far]),
      log: isWide,
    };
  const xs = byAngle ? places.map(({ angle }) => angle) : distances;

  const stride = Math.ceil(data.values.length / MOST.values);
  const drawn = [...data.values.keys()].filter((i) => i % stride === 0);
  const names = namesOf(fit);
  const [measured, fitted, off]: Curve[][] = [[], [], []];
  for (const [label, own] of Map.groupBy(drawn, (i) => names[i])) {
    const colour = COLOURS[measured.length % COLOURS.length];
    const dash = measured.length < COLOURS.length ? "solid" : "dashed";
    // The open shapes let the model's line show through.
    const { shape } = PATTERNS[1 + measured.length % (PATTERNS.length - 1)];
    const dots = { colour, shape, x: own.map((i) => xs[i]), markers: "only", small: true } as const;
    const y = own.map((i) => data.values[i].value);
    measured.push({
      ...dots,
      label,
      y,
      stderr: own.map((i) => stderrOf(data.values[i], data.values[i].value)),
    });
    off.push({ ...dots, y: own.map((i) => residuals[i]) });
    const cuts = Map.groupBy(own, (i) => {
      if (places[i].cut !== 0) return i;
      const datum = data.values[i];
      const side = sideOf(detectorOf(data, datum));
      const isBeyond = places[i].angle > data.beams[datum.beam].theta;
      return [datum.beam, datum.channel, side, !byAngle && isBeyond].join();
    });
    const lone = [...cuts.values()].filter(({ length }) => length < LINE).flat();
    for (const cut of [...cuts.values()].filter(({ length }) => length >= LINE)) {
      const stderr = modelStderr && cut.map((i) => modelStderr[i]);
      fitted.push({ colour, dash, x: cut.map((i) => xs[i]), y: cut.map((i) => model[i]), stderr });
    }
    const [at, values] = [lone.map((i) => xs[i]), lone.map((i) => model[i])];
    if (lone.length > 0) fitted.push({ colour: "#999", x: at, y: values, markers: "only" });
  }

  const reach = residuals.reduce((most, one) => Math.max(most, Math.abs(one)), 3);
  const range = fitRange(data.values.map(({ value }) => value), true, MOST.decades);
  const hidden = data.values.filter(({ value }) => value < range[0]).length;
  const drawing = drawCharts(width, measured, [
    [{
      x: { ...x, label: "" },
      y: { label: "BSDF (sr⁻¹)", range, log: true },
      curves: [
        ...fitted.filter(({ markers }) => markers),
        ...measured,
        ...fitted.filter(({ markers }) => !markers),
      ],
    }],
    [{
      tall: 0.45,
      x,
      y: { label: "Residual / error", range: fitRange([-1.05 * reach, 1.05 * reach]) },
      curves: [{ colour: "#999", x: x.range, y: [0, 0] }, ...off],
    }],
  ]);
  const key = [
    "Open symbols are measured, with one standard error. Lines join the model's values in the plane of incidence.",
    modelStderr ? "Bands are the model's own errors." : "",
    fitted.some(({ markers }) => markers) ? "Grey dots are its other values." : "",
    hidden > 0 ? `Values under the axis: ${hidden}.` : "",
    stride > 1 ? `One value in ${stride} is drawn.` : "",
  ];
  const wrong = complaints(fit);
  return {
    title: `${fit.study}, fitted to ${data.name.split(/[\\/]/).at(-1)}`,
    ...drawing,
    caption: [
      `${fit.parameters.map((one) => `${one.name}: ${showFitted(one)}`).join("; ")}.`,
      `${showChiSquared(fit)}. By the ${showMethod(fit)}.`,
      key.filter(Boolean).join(" "),
    ],
    notice: wrong.length > 0
      ? ["DO NOT USE THESE VALUES AS THEY STAND", ...wrong.map(sentence)]
      : [],
  };
}
