/** The claims of Nordam, Letnes and Simonsen (arXiv:1204.4984), tested on a run's averages. */
import * as math from "../../numerics/math.ts";
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { incidentVector } from "../../optics/geometry/lattice.ts";
import { CHANNELS } from "../../optics/geometry/problem.ts";
import { planeCut } from "../../statistics/cut.ts";
import type { Average, Estimate } from "../../statistics/ensemble.ts";
import { estimate } from "../../statistics/estimate.ts";
import { describeGrid } from "../figures/caption.ts";
import { energyDefect } from "../common/checks.ts";
import { steepness } from "../common/steepness.ts";
import { showNumber, showPercent } from "../common/numbers.ts";
import { offSpecularPowers, pairedChange } from "../common/paired_change.ts";
import type { ClaimStudies } from "../common/request.ts";
import { channelLabel } from "../common/side.ts";
import { explain, type Explanation, type Finding } from "./reasons.ts";
import {
  between,
  hasPeak,
  margin,
  opposite,
  PEAK_ERRORS,
  PEAK_SHARE,
  type Verdict,
} from "./verdict.ts";

/** The averages of each study that has a part in the claims. */
export type Evidence = { [role in keyof ClaimStudies]: Average[] };

export interface Claim {
  id: string;
  claim: string;
  /** What is measured, and what it must be for the claim to hold. */
  quantity: string;
  rule: string;
  measured: Estimate | null;
  verdict: Verdict;
  realizations: number;
  grid: string;
  /** Unless it held. */
  explanation?: Explanation;
}

type Statement = Pick<Claim, "id" | "claim" | "quantity" | "rule">;

/** A finding, or why there is nothing to measure. */
type Outcome = Finding | Explanation;

/** Claims whose measure is known to depend on the size. A test holds this to results/claims.csv. */
export const HOLD_ON_PAPER_GRID = ["square_domain"];

const NO_PEAK_MEASURE: Explanation = {
  reason: "The light at −k cannot be compared with its surroundings on this lattice.",
  remedy: "Use oblique incidence with “snap: true”, on a surface at least 7.5λ wide.",
};

const NO_MEASURE: Explanation = {
  reason: "The study does not give this measure: it has another method, spectrum or lattice " +
    "than the claim needs, or no diffuse light.",
  remedy: "Name a study like the paper's for it, under “claims”.",
};

/** The paper's bound on |U − 1|. Ten times that counts as a failure to conserve energy. */
const ENERGY_BOUND = 3e-4;
const ENERGY_FAILURE = 3e-3;
/** The paper's own figure, which stays whatever limit the solvers warn at. */
const SLOPE_LIMIT = 0.12;

/** The strips on either side of the window's edges are this wide, in ω/c. */
const STRIP = 0.12;

/** A change of the diffuse power by less than this counts as little. */
const LITTLE = 0.01;

/** The paper's θ₀. Glass's reflectance moves by 1e-4 within the slack, which admits the paper's grid. */
const THETA = 18.24;
const THETA_SLACK = 0.15;

/** A row for each claim whose study is in the run. */
export function testClaims(evidence: Evidence): Claim[] {
  const [silver, glass, anisotropic, cylindrical, square] = (
    ["silver", "glass", "anisotropic", "cylindrical", "square"] as const
  ).map((role) => evidence[role]?.[0]);
  const lossless = (averages: Average[] = []) =>
    averages.filter((average) => energyDefect(average, "p_to_all") && steepness(average)! > 0)
      .sort((a, b) => steepness(a)! - steepness(b)!);
  const paper = lossless(evidence.lossless).find((one) => Math.abs(steepness(one)! - 0.1) < 1e-6);
  const gentle = lossless(evidence.roughness).findLast((one) => steepness(one)! <= SLOPE_LIMIT);
  const steep = lossless(evidence.roughness).findLast((one) => steepness(one)! > SLOPE_LIMIT);
  const at = (average?: Average) => average ? ` at δ/a = ${showNumber(steepness(average)!)}` : "";
  const peak = {
    quantity: "p → p DRC at −k over its surroundings, less 1",
    rule: `above ${PEAK_SHARE}, and ${PEAK_ERRORS} standard errors or more`,
  };
  return [
    ...row(glass, glassReflectance, {
      id: "glass_reflectance",
      claim: "Glass reflects 0.0467 of p light",
      quantity: `Reflectance at θ₀ = ${
        showNumber(glass?.ensemble.problem.incidence.theta ?? NaN)
      }°`,
      rule: `within 0.0003 of 0.0467, with θ₀ within ${THETA_SLACK}° of ${THETA}°`,
    }),
    ...["p", "s"].flatMap((incident) =>
      row(paper, (average) => conserves(average, incident, ENERGY_BOUND), {
        id: `energy_${incident}`,
        claim: `Energy holds to ${showPercent(ENERGY_BOUND)} for ${incident} light`,
        quantity: `Lossless reflectance less 1${at(paper)}`,
        rule: `within ${ENERGY_BOUND} of 0`,
      })
    ),
    ...row(gentle, (average) => conserves(average, "unpolarized", ENERGY_FAILURE), {
      id: "energy_below_limit",
      claim: `Energy holds up to δ/a ≈ ${SLOPE_LIMIT}`,
      quantity: `Unpolarized reflectance less 1${at(gentle)}`,
      rule: `within ${ENERGY_FAILURE} of 0`,
    }),
    ...row(steep, (average) => negated(conserves(average, "unpolarized", ENERGY_FAILURE)), {
      id: "energy_beyond_limit",
      claim: `Energy fails beyond δ/a ≈ ${SLOPE_LIMIT}`,
      quantity: `Unpolarized reflectance less 1${at(steep)}`,
      rule: `more than ${ENERGY_FAILURE} from 0`,
    }),
    ...row(silver, backscattering, {
      id: "silver_peak",
      claim: "Silver has a backscattering peak at −k",
      ...peak,
    }),
    ...row(silver, strongestInP, {
      id: "silver_peak_strongest",
      claim: "That peak is strongest in p → p",
      quantity: "Its height in p → p less the next highest, in sr⁻¹",
      rule: "above 0",
    }),
    ...row(glass, (average) => negated(backscattering(average)), {
      id: "glass_no_peak",
      claim: "Glass has no backscattering peak",
      quantity: peak.quantity,
      rule: `below ${PEAK_SHARE}, with a margin of less than that`,
    }),
    ...row(anisotropic, widerAlongX1, {
      id: "anisotropic_width",
      claim: "The anisotropic surface scatters wider along x₁",
      quantity: "Mean (q₁ − k₁)² over mean (q₂ − k₂)² of the diffuse light, less 1",
      rule: "above 0",
    }),
    ...row(cylindrical, darkWindow, {
      id: "cylindrical_window",
      claim: "The cylindrical spectrum leaves a window",
      quantity: "Rise of the in-plane DRC outward across |q − k| = k₋, as a share of that outside",
      rule: "above 0",
    }),
    ...row(cylindrical, backscattering, {
      id: "cylindrical_peak",
      claim: "That window has a backscattering peak in it",
      ...peak,
    }),
    ...row(silver && square, (average) => changesLittle(average, silver!), {
      id: "square_domain",
      claim: "A square mode domain changes little",
      quantity: "Relative change of silver's diffuse power",
      rule: `within ${LITTLE} of 0`,
    }),
  ];
}

/** The measured value in standard errors from zero, for the claims that are about its sign. */
export function standardErrors({ id, measured }: Claim): number | null {
  return /peak|width|window/.test(id) && measured?.stderr ? measured.value / measured.stderr : null;
}

export function claimsCsv(claims: Claim[]): string {
  return formatCsv(
    "id claim verdict value stderr standard_errors quantity rule realizations grid reason remedy"
      .split(" "),
    claims.map((claim) => [
      claim.id,
      claim.claim,
      claim.verdict,
      significant(claim.measured?.value ?? NaN, 6),
      significant(claim.measured?.stderr ?? NaN, 3),
      significant(standardErrors(claim) ?? NaN, 3),
      claim.quantity,
      claim.rule,
      claim.realizations,
      claim.grid,
      claim.explanation?.reason ?? "",
      claim.explanation?.remedy ?? "",
    ]),
  );
}

function row(
  average: Average | undefined,
  test: (average: Average) => Outcome,
  statement: Statement,
): Claim[] {
  if (!average) return [];
  const outcome = test(average);
  const claim = { ...statement, realizations: average.realizations, grid: describeGrid(average) };
  if (!("measured" in outcome) || !Number.isFinite(outcome.measured.value)) {
    const explanation = "measured" in outcome ? NO_MEASURE : outcome;
    return [{ ...claim, measured: null, verdict: "not resolved", explanation }];
  }
  const { measured, realizations = average.realizations } = outcome;
  const verdict = outcome.judge(1, realizations);
  const explanation = verdict === "held"
    ? undefined
    : explain(outcome, realizations, average, HOLD_ON_PAPER_GRID.includes(statement.id));
  return [{ ...claim, measured, verdict, realizations, explanation }];
}

function within(measured: Estimate | null, low: number, high: number, detail?: string): Outcome {
  if (!measured) return NO_MEASURE;
  return {
    measured,
    judge: (shrink, count) => between(shrunk(measured, shrink), count, low, high),
    limits: [low, high],
    detail,
  };
}

function negated(outcome: Outcome): Outcome {
  if (!("measured" in outcome)) return outcome;
  return { ...outcome, judge: (shrink, count) => opposite(outcome.judge(shrink, count)) };
}

function shrunk({ value, stderr }: Estimate, factor: number): Estimate {
  return { value, stderr: stderr === null ? null : factor * stderr };
}

function over({ value, stderr }: Estimate, divisor: number): Estimate {
  return { value: value / divisor, stderr: stderr === null ? null : stderr / Math.abs(divisor) };
}

function glassReflectance({ ensemble, reflected, channels }: Average): Outcome {
  const { total } = reflected.power[channels.indexOf("p_to_all")];
  const { theta } = ensemble.problem.incidence;
  if (!total || Math.abs(theta - THETA) <= THETA_SLACK) return within(total, 0.0464, 0.047);
  const explanation = {
    reason: `Reflectance depends on the angle, which is ${showNumber(theta)}° here and ` +
      `${THETA}° in the paper.`,
    remedy: `Run it at θ₀ = ${THETA}°, with “snap: false” or a size that snaps close to that.`,
  };
  return { measured: total, judge: () => "not resolved", limits: [], explanation };
}

function conserves(average: Average, incident: string, bound: number): Outcome {
  const defect = energyDefect(average, `${incident}_to_all`);
  const isReal = defect && Math.abs(defect.value) > margin(defect, average.realizations);
  const detail = isReal
    ? `It excludes 0, so the solutions do ${defect.value > 0 ? "gain" : "lose"} energy, ` +
      `by about ${showPercent(Math.abs(defect.value))}.`
    : undefined;
  return within(defect, -bound, bound, detail);
}

function backscattering({ reflected, channels }: Average): Outcome {
  const peak = reflected.backscattering?.[channels.indexOf("p_to_p")];
  if (!peak) return NO_PEAK_MEASURE;
  if (peak.surroundings.value <= 0) return NO_MEASURE;
  return {
    measured: over(peak.height, peak.surroundings.value),
    judge: (shrink, count) => hasPeak({ ...peak, height: shrunk(peak.height, shrink) }, count),
    limits: [PEAK_SHARE],
  };
}

/** It must beat every other channel. The measure is its lead over the next highest. */
function strongestInP({ reflected, channels, realizations }: Average): Outcome {
  if (!reflected.backscatteringLead) return NO_PEAK_MEASURE;
  const rivals = CHANNELS.slice(1)
    .map((name) => ({ name, lead: reflected.backscatteringLead![channels.indexOf(name)] }))
    .sort((a, b) => a.lead.value - b.lead.value);
  const decide = (shrink: number, count: number) => {
    const judged = rivals
      .map((one) => ({ ...one, verdict: between(shrunk(one.lead, shrink), count, 0, Infinity) }));
    return judged.find(({ verdict }) => verdict === "failed") ??
      judged.find(({ verdict }) => verdict === "not resolved") ?? judged[0];
  };
  const { name, lead, verdict } = decide(1, realizations);
  const rival = channelLabel(name);
  return {
    measured: rivals[0].lead,
    decisive: lead,
    judge: (shrink, count) => decide(shrink, count).verdict,
    limits: [0],
    detail: verdict === "failed"
      ? `The peak is higher in ${rival}.`
      : `This run cannot tell the peak's height in p → p from that in ${rival}.`,
  };
}

function widerAlongX1({ reflected, channels }: Average): Outcome {
  const { difference, x2 } = reflected.spread[channels.indexOf("unpolarized_to_all")];
  return within(over(difference, x2.value), 0, Infinity);
}

/**
 * The DRC otherwise falls toward the horizon, so a rise across the edge is the onset of single
 * scattering. The errors are added, which bounds that of the sum whatever their correlation.
 */
function darkWindow({ ensemble, reflected: { cut }, channels }: Average): Outcome {
  const { surface, problem } = ensemble;
  if (surface.kind !== "spectrum" || surface.spectrum.kind !== "cylindrical") return NO_MEASURE;
  const edge = surface.spectrum.band[0] * problem.wavelength / (2 * Math.PI);
  const k = math.hypot(...incidentVector(problem));
  const channel = channels.indexOf("unpolarized_to_all");
  const points = planeCut(problem, "reflected");
  const [inside, outside] = [-1, 1].map((sign) => {
    const strip = points.flatMap(({ q }, i) => {
      const depth = sign * (Math.abs(q - k) - edge);
      return depth > 0 && depth <= STRIP ? [i] : [];
    });
    const mean = (values: Float64Array) =>
      strip.reduce((sum, i) => sum + values[i], 0) / strip.length;
    return { value: mean(cut.value[channel]), stderr: mean(cut.stderr[channel]) };
  });
  const stderr = outside.stderr + inside.stderr;
  const rise = {
    value: outside.value - inside.value,
    stderr: Number.isNaN(stderr) ? null : stderr,
  };
  return within(over(rise, outside.value), 0, Infinity);
}

/** Surface by surface where both studies drew the same ones, and mean against mean otherwise. */
function changesLittle(square: Average, circle: Average): Outcome {
  const realizations = Math.min(square.realizations, circle.realizations);
  if (realizations === 0) return NO_MEASURE;
  const measured = pairedChange(square, circle, "reflected") ?? unpairedChange(square, circle);
  const detail = `The paper gives no number: ${showPercent(LITTLE)} is this project's “little”.`;
  const outcome = within(measured, -LITTLE, LITTLE, detail);
  return "measured" in outcome ? { ...outcome, realizations } : outcome;
}

function unpairedChange(after: Average, before: Average): Estimate {
  const [a, b] = [after, before].map((one) => estimate(offSpecularPowers(one, "reflected")));
  const quotient = a.value / b.value;
  const stderr = a.stderr === null || b.stderr === null
    ? null
    : math.hypot(a.stderr, quotient * b.stderr) / b.value;
  return { value: quotient - 1, stderr };
}
