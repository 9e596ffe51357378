/** From studies as typed to points that are ready to run. Bad values are all found here. */
import { recordOf, settle } from "../../methods/settle.ts";
import * as math from "../../numerics/math.ts";
import { backendWarnings, chooseBackend } from "../../methods/gpu_backend.ts";
import { findWarnings } from "../../methods/check.ts";
import { type Finding } from "../../methods/common/method.ts";
import { checkTolerance, DEFAULT_TOLERANCE } from "../../methods/common/tolerance.ts";
import type { Pair } from "../../numerics/complex.ts";
import { isConical, snapIncidence } from "../../optics/geometry/lattice.ts";
import type { Problem, Setup } from "../../optics/geometry/problem.ts";
import type { SweepPoint } from "../../output/common/request.ts";
import { spectrumRms } from "../../surface/spectrum_measures.ts";
import { type Context, need, warn } from "../values/context.ts";
import { sweepCoordinates } from "./coordinates.ts";
import { checkOptions } from "../load/dag.ts";
import { resolveEnsemble } from "./ensemble.ts";
import { isEndless, onFixedGrid } from "./surface/endless.ts";
import { warnOfGrid } from "./surface/grid_warnings.ts";
import { warnOfGuidedModes } from "./surface/guided_modes.ts";
import { exportFolders, resolveExports } from "./exports.ts";
import { checkFilm } from "./surface/film.ts";
import { chooseCutoff, soundPoints } from "./surface/grid.ts";
import type { InputFiles } from "../load/input_files.ts";
import { STUDY_LIMITS } from "../values/limits.ts";
import type { Pipeline, Study } from "../load/load.ts";
import { blame, child, fail, type Located, type Path } from "../values/located.ts";
import { Measurements } from "./surface/measurements.ts";
import { epsilonKey, resolveMedia } from "./media.ts";
import { studyFolder } from "../values/names.ts";
import type { Point, ResolvedStudy } from "./point.ts";
import { givenPoints, type Roughness } from "./surface/roughness.ts";
import { Scans } from "../scans/scans.ts";
import { type Settings, settingsSchema } from "../schema/study_schema.ts";
import { countPoints, expandSweep, withAngles } from "../load/sweep.ts";
import { validate } from "../values/validate.ts";
import { addBackscatter } from "./backscatter.ts";
import { withOneRealization } from "./surface/grating.ts";
import { warnOfUnmeasured } from "./surface/unmeasured.ts";
import { warnOfPlasmon } from "./surface/plasmons.ts";
import { givesRadarFrequency, resolveWavelength } from "./wavelength.ts";
import { formatNumber } from "../../base/rounding.ts";
import { alongAxes, isOneDimensional } from "../../surface/dimensions.ts";
import { checkProfileKeys } from "./profile_keys.ts";
import { resolveFields } from "./fields.ts";
import { layerPath, resolveStack } from "./surface/stack.ts";
import { warnOfUnusedPrinting, warnOfUnusedSampling } from "./unused_keys.ts";

/** A point whose grid is still open, as it may depend on the study's other points. */
interface Draft {
  typed: Settings;
  /** As typed, unless the surface is endless: then they give its tables' grid. */
  settings: Settings;
  endless: boolean;
  context: Context;
  setup: Setup;
  roughness: Roughness;
}

/**
 * Resolves the selected studies.
 *
 * @throws {InputError} with the file, line and cause.
 */
export async function resolvePipeline(
  pipeline: Pipeline,
  files: InputFiles,
  scans: Scans = new Scans(),
): Promise<ResolvedStudy[]> {
  const measured = new Measurements();
  const total = { points: 0, realizations: 0 };
  const count = (what: keyof typeof total, more: number, { settings }: Study) => {
    if ((total[what] += more) <= STUDY_LIMITS[what]) return;
    const message = `this makes ${total[what]} ${what === "points" ? "sweep points" : what}, ` +
      `past the limit of ${STUDY_LIMITS[what]} in one run; split it, as the parts share the store`;
    fail(settings, what === "points" ? ["sweep"] : [what], message);
  };
  const studies: ResolvedStudy[] = [];
  for (const study of pipeline.studies) {
    const sweep = withAngles(study.settings, study.sweep);
    count("points", countPoints(sweep), study);
    const { keys, points: sources } = expandSweep(study.settings, sweep);
    const drafts: Draft[] = [];
    for (const source of sources) drafts.push(await draft(source, files, scans));
    for (const source of sources) checkOptions(child(source, "options"), pipeline.tasks);
    const swept = drafts.map(({ typed, setup }) => ({
      settings: typed,
      wavelength: setup.wavelength,
    }));
    const [coordinates, exported] = [sweepCoordinates(keys, swept), exportFolders(keys, swept)];
    const folder = studyFolder(study.name);
    const grids = sharedGrids(drafts);
    const points = new Map<string, Point>();
    for (const [i, one] of drafts.entries()) {
      const place = coordinates.points[i];
      if (points.has(place.folder)) continue;
      const label = place.folder ? `${folder}/${place.folder}` : folder;
      const grid = givenPoints(one.settings.surface, one.setup.size) ??
        grids.get(one.roughness.id)!;
      const point = await finish(one, grid, { ...place, label }, measured);
      Object.assign(point, resolveExports(one.settings, point, exported[i], one.context.source));
      warnOfUnusedSampling(study, point, one.context);
      warnOfUnusedPrinting(study, point, pipeline.figures, one.context);
      count("realizations", point.realizations, study);
      points.set(place.folder, point);
    }
    studies.push({
      name: study.name,
      folder,
      axes: coordinates.axes,
      points: [...points.values()],
    });
  }
  return studies;
}

/** The light, the media and the spectra. Its lattice and its grid mean nothing. */
export type Sample = Pick<Point, "problem" | "surface">;

/**
 * All that first-order theory reads of one point, without the checks that measure its surfaces.
 *
 * @throws {InputError} with the file, line and cause.
 */
export async function resolveSample(
  source: Located,
  files: InputFiles,
  scans: Scans,
): Promise<Sample> {
  const { settings, setup, roughness } = await draft(source, files, scans);
  const { theta = 0, phi = 0 } = settings.incidence ?? {};
  return {
    problem: { ...setup, incidence: { theta, phi } },
    surface: roughness.on([1, 1]).surface,
  };
}

async function draft(source: Located, files: InputFiles, scans: Scans): Promise<Draft> {
  const typed = validate(settingsSchema, source);
  let settings = typed;
  const wavelength = resolveWavelength(settings, source);
  const dimensions = settings.surface?.dimensions;
  const context: Context = {
    source,
    files,
    scans,
    wavelength,
    byFrequency: givesRadarFrequency(settings),
    dimensions,
    warnings: [],
  };
  const flat = resolveMedia(settings, context);
  need(
    source,
    ["surface"],
    settings.surface,
    "{spectrum: gaussian, rms: 10 nm, …}",
  );
  const { theta = 0, phi = 0 } = settings.incidence ?? {};
  const light = { wavelength, media: flat, incidence: { theta, phi } };
  let { media, roughness } = await resolveStack(settings, light, context);
  const { domain = "circle", transmission = false } = settings;
  const endless = isEndless(typed, { wavelength, media, domain, transmission }, roughness, context);
  if (endless) {
    settings = onFixedGrid(typed, media, context);
    // Its warnings have been given.
    ({ roughness } = await resolveStack(settings, light, { ...context, warnings: [] }));
  }
  const cutoff = chooseCutoff(settings, media, roughness, context);
  const setup = { wavelength, media, size: roughness.size, cutoff, domain, transmission };
  return { typed, settings, endless, context, setup, roughness };
}

/** Points with one physical surface get the finest grid that any needs, so it is generated once. */
function sharedGrids(drafts: Draft[]): Map<string, Pair> {
  const open = drafts.filter(({ settings }) => !settings.surface?.points);
  return new Map(Array.from(Map.groupBy(open, ({ roughness }) => roughness.id), ([id, group]) => {
    // Points that differ only in their angles need the same grid.
    const distinct = Map.groupBy(
      group,
      ({ settings: { method, cutoff }, setup }) => JSON.stringify([method, cutoff, setup]),
    );
    const grids = Array.from(
      distinct.values(),
      ([one]) => soundPoints(one.settings, one.setup, one.roughness),
    );
    return [id, grids.reduce((a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])])];
  }));
}

async function finish(
  { settings, endless, context, setup, roughness }: Draft,
  points: Pair,
  place: SweepPoint & { label: string },
  measured: Measurements,
): Promise<Point> {
  const { source } = context;
  const { method, tolerance, cutoff, levels, dense, seed = 1, overlay = false, options = {} } =
    settings;
  blame(source, ["tolerance"], () => checkTolerance(tolerance));
  const backend = chooseBackend(recordOf({ method }), settings.backend, dense?.backend);
  const choice = { method, tolerance, cutoff, levels, ...dense, backend };
  blame(
    source,
    [recordOf(choice).chooseCutoff ? "levels" : "dense"],
    () => recordOf(choice).configure(choice),
  );
  const { theta = 0, phi = 0, snap = false } = settings.incidence ?? {};
  const { problem: asked, solver, reason, errors } = await settle(
    { ...setup, incidence: { theta, phi } },
    points,
    choice,
    DEFAULT_TOLERANCE,
    () => measured.texture(roughness, points, setup.wavelength),
  );
  const rms = spectrumRms(roughness.spectrum);
  const [error] = errors;
  if (error) {
    fail(
      source,
      blamed(error, settings, asked),
      error.message + sizeNote(error, settings, asked) + theoryNote(error, settings, asked),
    );
  }
  const incidence = (snap ? snapIncidence(asked) : asked.incidence) ??
    fail(
      source,
      ["incidence", "snap"],
      isConical(asked)
        ? "a profile backscatters only light in the x₁x₃ plane: set phi to 0 or 180"
        : "the surface is too small to have an angle to snap to",
    );

  const onGrid = measured.grid(roughness, points);
  // The fixed grid need not resolve the spectrum, so its sum says nothing of the height.
  const measures = endless ? { ...onGrid, inside: rms } : onGrid;
  const steepness = typedSteepness(roughness) ?? measures.steepness;
  const work = { problem: asked, points, solver, rms, steepness, spectrum: roughness.spectrum };
  for (const one of findWarnings(work)) {
    warn(context, blamed(one, settings, asked), one.message, one.wrong);
  }
  if (!endless) warnOfGrid(settings, work, roughness, measured, context);
  for (const { message } of backendWarnings(settings.backend, solver)) {
    warn(context, ["backend"], message);
  }
  if (levels !== undefined && !("levels" in solver)) {
    warn(context, ["levels"], `the ${solver.method} method has no levels, so they are not used`);
  }
  const counted = settings.surface?.grating ? withOneRealization(settings, context) : settings;
  const point: Point = {
    ...place,
    problem: { ...asked, incidence },
    ...roughness.on(points),
    ...resolveEnsemble(counted, solver, roughness.tiles?.count, source),
    solver,
    choice: reason,
    points,
    seed,
    steepness: measures.steepness,
    rms,
    overlay,
    draw: settings.draw,
    printing: { pdf: settings.pdf, journal: settings.journal },
    options,
    warnings: context.warnings,
  };
  if (endless) point.surface = { ...point.surface, endless };
  checkProfileKeys(point, context);
  addBackscatter(point, context);
  warnOfGuidedModes(point, roughness.spectrum, context);
  warnOfPlasmon(point, roughness, context);
  warnOfUnmeasured(settings, point, roughness, context);
  // An endless surface has valleys of any depth, so only the share of its area in them counts.
  await checkFilm(point, roughness, endless ? { ...measures, slope: 0 } : measures, context);
  const measure = () => measured.texture(roughness, points, setup.wavelength);
  const fields = await resolveFields(settings, point, roughness.tiles?.count, measure, context);
  return fields ? { ...point, fields } : point;
}

/** Polished and X-ray mirrors are far too large to solve, and need not be. */
function theoryNote({ key, thick }: Finding, settings: Settings, { size }: Problem): string {
  const helps = key === "points" && thick === undefined && !isOneDimensional(size) &&
    recordOf(settings).needsRealizations;
  return helps ? ". If the surface is smooth, the method first-order needs no size" : "";
}

/** A job that is too large may be so by a size that the user never saw. */
function sizeNote(
  { key, thick }: Finding,
  { surface }: Settings,
  { size, wavelength }: Problem,
): string {
  if (
    key !== "points" || thick !== undefined || surface!.size || surface!.file || surface!.grating
  ) return "";
  const sides = alongAxes(size, size).map((side) => `${formatNumber(side / wavelength, 3)}λ`);
  return `. surface.size was left out, and chosen as ${sides.join(" × ")}`;
}

/** The key that a finding is about. */
function blamed({ key, thick }: Finding, settings: Settings, { media }: Problem): Path {
  if (thick !== undefined) return [...layerPath(thick), "thickness"];
  const grid = settings.surface?.points ? ["surface", "points"] : ["surface", "size"];
  const layer = media.layers.findIndex(({ epsilon }) => epsilon[1] < 0);
  const paths: Record<Finding["key"], Path> = {
    epsilon: [epsilonKey(settings)],
    incident: ["incident_epsilon"],
    film: layer > 0 ? ["layers", layer - 1] : ["film", epsilonKey(settings.film ?? {})],
    theta: ["incidence", "theta"],
    cutoff: settings.cutoff === undefined ? grid : ["cutoff"],
    points: grid,
    height: ["surface", "rms"],
    transmission: ["transmission"],
    method: ["method"],
    levels: ["levels"],
  };
  return paths[key];
}

/** A Gaussian's δ/a is what the user typed, whatever part of its slope the grid holds. */
function typedSteepness({ spectrum, size }: Roughness): number | undefined {
  if (spectrum.kind !== "gaussian" || isOneDimensional(size)) return undefined;
  return spectrum.rms * math.hypot(...spectrum.correlation.map((a) => 1 / a)) / Math.SQRT2;
}
