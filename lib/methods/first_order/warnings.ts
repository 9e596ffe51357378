/**
 * Where first-order theory stops holding. The limits come from the table in docs/accuracy.md.
 * Lengths here are in λ/2π, and wave numbers in ω/c.
 */
import { significant } from "../../base/rounding.ts";
import { toDegrees, toRadians } from "../../numerics/angles.ts";
import { abs, add, div, mul, sub, upperSqrt } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { type Interface, interfacesOf, mediumUnderTop } from "../../optics/geometry/interfaces.ts";
import { incidentVector } from "../../optics/geometry/lattice.ts";
import type { Problem } from "../../optics/geometry/problem.ts";
import { isPerfectConductor } from "../../optics/geometry/problem.ts";
import { verticalNumber } from "../../optics/rayleigh/stack.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { bandwidth } from "../../surface/spectrum_measures.ts";
import type { Finding, Workload } from "../common/method.ts";
import { steepnessWarnings } from "../common/warnings.ts";

/** The rms phase, in radians, past which the diffuse power is up to 5% too high, and 15% to 30%. */
const PHASE = { doubtful: 0.3, wrong: 0.7 };
/** Plasmons may add this share to the diffuse power. */
const MOST_FROM_PLASMONS = 0.05;
/** Under this a², a Gaussian spectrum's power among the plasmons falls as a² does. */
const SHORT_SQUARE = 2.5;
/** A relative contrast of ε below this is faint. */
const FAINT = 1e-2;
/** A Gaussian spectrum's median |Q|, times its correlation length, in one and two dimensions. */
const GAUSSIAN_MEDIAN = { 1: 0.954, 2: 1.665 };

const ADVICE = "use the method auto";

/** A surface's rms height δ, and the correlation length a of a Gaussian one that is as steep. */
interface Roughness {
  height: number;
  length: number;
}

const roughInterfaces = ({ media }: Problem): Interface[] =>
  interfacesOf(media).filter(({ surface }) => surface !== undefined);

export function* firstOrderWarnings(work: Workload): Generator<Finding> {
  const { problem, rms, steepness } = work;
  if (!(steepness > 0)) return;
  const height = 2 * Math.PI * rms / problem.wavelength;
  const roughness = { height, length: height / steepness };
  const phase = rmsPhase(problem, { height, length: lobeLength(work) ?? roughness.length });
  if (phase > PHASE.doubtful) {
    const wrong = phase > PHASE.wrong;
    yield {
      key: "height",
      message: `the surface is ${wrong ? "too high" : "high"} for first-order theory: it shifts ` +
        `the light's phase by ${significant(phase, 2)} rad rms, and past ` +
        (wrong
          ? `${PHASE.wrong} the diffuse power is about 15% too high, or far more`
          : `${PHASE.doubtful} the diffuse power may be over 5% too high`) +
        `; ${ADVICE}`,
      wrong,
    };
  }
  const elevation = safeElevation(problem, height);
  if (phase <= PHASE.doubtful && elevation !== undefined) {
    yield {
      key: "height",
      message: "first-order theory holds for the powers, but for the BRDF only within " +
        `${significant(elevation, 2)}° of the surface: further from it, the roughness shifts the ` +
        `light's phase by over ${PHASE.doubtful} rad rms`,
    };
  }
  if (
    roughInterfaces(problem).some((one) =>
      plasmonShare(problem, one, roughness) > MOST_FROM_PLASMONS
    )
  ) {
    yield {
      key: "method",
      message: "first-order theory leaves out the light that scatters into plasmons and out " +
        `again, which here may be from 5% to tens of percent of the diffuse power; ${ADVICE}`,
    };
  }
  if (isFaint(problem)) return;
  yield* steepnessWarnings(work, "first-order theory has not been checked");
}

/** Whether the light hardly feels the surface, as X-rays do. Its slopes then do not matter. */
function isFaint(problem: Problem): boolean {
  return roughInterfaces(problem).every(({ above, below }) =>
    abs(sub(below, above)) < FAINT * abs(above)
  );
}

/**
 * The correlation length of a Gaussian spectrum with the same median |Q|. A power law's slope comes
 * from harmonics that scatter little of the light, so it says nothing of where that goes.
 */
function lobeLength({ spectrum, problem: { size, wavelength } }: Workload): number | undefined {
  if (!spectrum) return undefined;
  const dimensions = isOneDimensional(size) ? 1 : 2;
  return GAUSSIAN_MEDIAN[dimensions] / bandwidth(spectrum, 0.5, dimensions) * 2 * Math.PI /
    wavelength;
}

/** Degrees from the surface up to which reflected light's phase is small, if it is large at the normal. */
function safeElevation(problem: Problem, height: number): number | undefined {
  const index = Math.sqrt(problem.media.incident);
  const incoming = index * math.cos(toRadians(problem.incidence.theta));
  if (height * (incoming + index) <= PHASE.wrong) return undefined;
  return toDegrees(math.asin(Math.max(0, PHASE.doubtful / height - incoming) / index));
}

/** δ times the largest change of vertical wave number, among the directions that get light. */
function rmsPhase(problem: Problem, { height, length }: Roughness): number {
  const { media, transmission } = problem;
  const k = math.hypot(...incidentVector(problem));
  const nearer = Math.max(0, k - 2 / length);
  const above = (q: number) => verticalNumber([media.incident, 0], q)[0];
  const through = (q: number) => Math.abs(verticalNumber(mediumUnderTop(media), q)[0] - above(k));
  const changes = [above(k) + above(nearer), ...transmission ? [through(k), through(nearer)] : []];
  // A buried interface shifts the light that it reflects within the layer above it.
  const buried = roughInterfaces(problem).slice(1).map((one) =>
    verticalNumber(one.above, k)[0] + verticalNumber(one.above, nearer)[0]
  );
  return height * Math.max(...changes, ...buried);
}

/**
 * A rough fit: how well the spectrum reaches from k to the plasmon, times the plasmon's rate of
 * scattering, δ²/|ε|, over its rate of absorption, Im q.
 */
function plasmonShare(
  problem: Problem,
  { above, below }: Interface,
  { height, length }: Roughness,
): number {
  if (below[0] + above[0] >= 0 || above[0] * below[0] > 0 || isPerfectConductor(below)) return 0;
  const [q, absorption] = upperSqrt(div(mul(below, above), add(below, above)));
  const gap = q - math.hypot(...incidentVector(problem));
  const scattering = height ** 2 / Math.max(abs(above), abs(below)) *
    Math.min(1, length ** 2 / SHORT_SQUARE);
  return math.exp(-((gap * length) ** 2) / 4) * Math.min(1, scattering / absorption);
}
