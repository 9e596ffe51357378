/** summary.json: an average's integrated quantities, and what it was computed from. */
import { CHANNELS, isPerfectConductor, type Side, sidesOf } from "../../optics/geometry/problem.ts";
import type { Average, BackFace, Estimate, Power } from "../../statistics/ensemble.ts";
import { relativeError } from "../../statistics/relative_error.ts";
import { type SolvedTwice, solverBias } from "../../statistics/solver_bias.ts";
import { biasSummary, biasWarnings } from "./bias_summary.ts";
import { allWarnings, type Judged, powerError } from "../common/checks.ts";
import { incidentNames, lightOn, SIDE_NAMES } from "../common/side.ts";
import type { TablesRequest } from "../common/request.ts";
import { sigmaNoughtSummary } from "../common/sigma0.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { hasFlatTop } from "../common/flat.ts";

export function summaryJson(
  average: Judged,
  { warnings, choice }: TablesRequest,
  twice?: SolvedTwice[],
): string {
  const { problem, surface, estimator, cones } = average.ensemble;
  const { reflected, transmitted, energy, scan, resolution } = average;
  const sides = sidesOf(average.ensemble.problem);
  const bias = twice && solverBias(problem, twice);
  const bySide = (read: (side: Side) => unknown) =>
    Object.fromEntries(sides.map((side) => [side, read(side)]));
  const summary = {
    known_wrong: average.wrong,
    ...Object.fromEntries(sides.map((side) => {
      const { power, flat } = lightOn(average, side);
      return [SIDE_NAMES[side].power, {
        ...parts(average, power),
        flat: flatPowers(average, flat),
        channels: keyed(baseChannels(average), power.map(({ total }) => total)),
      }];
    })),
    ...energy && { reflectance_plus_transmittance: byIncident(average, energy) },
    absorptance: absorptanceSummary(average),
    realizations: average.realizations,
    incidence: problem.incidence,
    total_integrated_scatter: bySide((side) => byIncident(average, lightOn(average, side).scatter)),
    haze: bySide((side) => byIncident(average, lightOn(average, side).haze)),
    ...transmitted?.backFace && { back_face: backFaceSummary(average, transmitted.backFace) },
    cones: cones.map(({ side, theta, phi, halfAngle }, i) => {
      const place = cones.slice(0, i).filter((cone) => cone.side === side).length;
      const power = (side === "reflected" ? reflected : transmitted)?.cones[place];
      return { side, theta, phi, half_angle: halfAngle, power: power && parts(average, power) };
    }),
    backscattering: reflected.backscattering && Object.fromEntries(
      (["peak", "surroundings", "height"] as const).map((part) => [
        part,
        keyed(baseChannels(average), reflected.backscattering!.map((one) => one[part])),
      ]),
    ),
    ...sigmaNoughtSummary(average),
    estimator,
    sampling_error: {
      power: powerError(average),
      drc: relativeError(average),
      directions: average.assessments?.directions?.sampling,
    },
    solver_bias: bias && biasSummary(bias),
    integration_error: average.integrationError,
    solver: average.solver,
    choice,
    resolution: resolution && { ...resolution, count: undefined },
    residual: average.residual,
    iterations: average.iterations,
    seed: average.seed,
    wavelength: problem.wavelength,
    media: {
      ...problem.media,
      ...isPerfectConductor(problem.media.substrate) && { substrate: "pec" },
    },
    cutoff: surface.endless ? null : problem.cutoff,
    domain: problem.domain,
    surface: {
      kind: surface.kind,
      dimensions: isOneDimensional(problem.size) ? 1 : 2,
      size: surface.endless ? null : problem.size,
      points: surface.endless ? null : average.points,
      ...surface.kind === "spectrum" && { spectrum: surface.spectrum },
      ...hasFlatTop(surface) && { flat_top: true },
      ...average.band && { rms: average.band },
      grown: surface.grown,
      buried: surface.buried,
      ...scan && { scan: { rms: scan.rms, steps: scan.steps }, other_scans: scan.others },
    },
    warnings: allWarnings(average, [...warnings, ...bias ? biasWarnings(average, bias) : []]),
  };
  return JSON.stringify(summary, null, 2) + "\n";
}

function backFaceSummary(average: Average, { power, flat, haze, trapped, returned }: BackFace) {
  return {
    transmittance: { ...parts(average, power), flat: flatPowers(average, flat) },
    haze: byIncident(average, haze),
    incoherent_trapped: byIncident(average, trapped),
    incoherent_returned: byIncident(average, returned),
  };
}

function flatPowers(average: Average, flat: number[]): Record<string, number> {
  return Object.fromEntries(incidentChannels(average).map(([name, i]) => [name, flat[i]]));
}

/** Names for some channels, with their indices. */
type Keys = [string, number][];

function incidentChannels(average: Average): Keys {
  return incidentNames(average).map((name) => [name, average.channels.indexOf(`${name}_to_all`)]);
}

function baseChannels({ channels }: Average): Keys {
  return CHANNELS.map((name) => [name, channels.indexOf(name)]);
}

function keyed(keys: Keys, estimates: (Estimate | null)[]): Record<string, unknown> {
  const read = (part: keyof Estimate) =>
    Object.fromEntries(keys.map(([name, i]) => [name, estimates[i]?.[part] ?? null]));
  return { ...read("value"), stderr: read("stderr") };
}

function byIncident(average: Average, estimates: (Estimate | null)[]): Record<string, unknown> {
  return keyed(incidentChannels(average), estimates);
}

function parts(average: Average, powers: Power[]): Record<string, unknown> {
  const part = (name: keyof Power) => byIncident(average, powers.map((power) => power[name]));
  return { ...part("total"), coherent: part("coherent"), incoherent: part("incoherent") };
}

function absorptanceSummary(average: Average): Record<string, unknown> | undefined {
  if (!average.absorptance) return undefined;
  const { from, mean, flat } = average.absorptance;
  const keys: Keys = incidentNames(average).map((name, i) => [name, i]);
  const share = (estimates: (Estimate | null)[], onFlat: number[]) => ({
    ...keyed(keys, estimates),
    flat: Object.fromEntries(keys.map(([name, i]) => [name, onFlat[i]])),
  });
  return {
    ...share(mean.total, flat.total),
    from,
    layers: mean.layers.map((one, i) => share(one, flat.layers[i])),
    substrate: share(mean.substrate, flat.substrate),
    balance: keyed(keys, mean.balance),
  };
}
