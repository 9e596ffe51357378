/** The surfaces of all of a study's interfaces: `surface`, and each layer's `bottom`. */
import { formatLength } from "../../../base/lengths.ts";
import { recordOf } from "../../../methods/settle.ts";
import type { Pair } from "../../../numerics/complex.ts";
import type { Media } from "../../../optics/geometry/problem.ts";
import { alongAxes, isOneDimensional } from "../../../surface/dimensions.ts";
import type { BuriedSource } from "../../../surface/source.ts";
import type { Spectrum } from "../../../surface/spectrum.ts";
import { spectrumRms } from "../../../surface/spectrum_measures.ts";
import type { Growth } from "../../../surface/stack.ts";
import type { LayerSettings, Settings, SurfaceSettings } from "../../schema/study_schema.ts";
import { fail, type Path } from "../../values/located.ts";
import { inSi } from "../../values/values.ts";
import { type Context, need, warn } from "../../values/context.ts";
import { resolveRoughness, resolveScan, type Roughness } from "./roughness.ts";
import { chooseSize, type Light } from "./size.ts";
import { resolveSpectrum } from "./spectrum.ts";
import { envelopeOf } from "../../../surface/envelope.ts";

type BottomKeys = Exclude<LayerSettings["bottom"], string | undefined>;

/** One surface, before the stack has a size. */
interface Draft {
  path: Path;
  /** Which interface is the first to follow it, from the top. */
  place: number;
  spectrum: Spectrum;
  /** The scan that it is, or is drawn from. */
  scan?: Roughness;
  isTile?: boolean;
  correlated?: number;
  grown?: SurfaceSettings["grown"];
}

const TOP: Path = ["surface"];
/** Two scans have one size if they differ by less than this share of it. */
const SAME_SIZE = 1e-6;
/** The exponent of growth by evaporation and condensation. */
const USUAL_EXPONENT = 2;

export const layerPath = (layer: number): Path => layer === 0 ? ["film"] : ["layers", layer - 1];

const shapeKeys = (
  { size: _, points: _p, dimensions: _d, grown: _g, ...shape }: SurfaceSettings,
): SurfaceSettings => shape;

/** Whether a surface is given as `rms: 0`, with no spectrum. */
function isBareFlat(surface: SurfaceSettings): boolean {
  return surface.rms?.value === 0 && Object.keys(shapeKeys(surface)).length <= 1;
}

/** A flat top needs no spectrum. */
function withSpectrum(surface: SurfaceSettings): SurfaceSettings {
  if (!isBareFlat(surface)) return surface;
  const length = { value: 1, unit: "lambda" } as const;
  return { ...surface, spectrum: "gaussian", correlation: [length, length] };
}

/** The surface that a `bottom` of its own describes. What it leaves out is the top's. */
async function draftOf(
  { correlated, grown, ...own }: BottomKeys,
  path: Path,
  top: Draft,
  settings: Settings,
  context: Context,
): Promise<Omit<Draft, "place">> {
  const surface = settings.surface!;
  const refuse = (key: string, cause: string): never =>
    fail(context.source, [...path, key], `${path.join(".")} ${cause}`, "key");
  if (correlated !== undefined && grown) refuse("grown", "cannot be both correlated and grown");
  if (own.file !== undefined) {
    // Only its spectrum enters a method that draws no surfaces.
    const use = recordOf(settings).needsRealizations ? own.use : "spectrum";
    const dimensions = context.dimensions && { dimensions: context.dimensions };
    const scan = await resolveScan(
      { ...own, ...use && { use }, ...dimensions },
      own.file,
      context,
      path,
    );
    if (own.use !== "spectrum" && (correlated !== undefined || grown)) {
      refuse(
        grown ? "grown" : "correlated",
        "is a scan's own tiles: set use to spectrum, to draw it",
      );
    }
    if (own.use !== "spectrum" && use === "spectrum" && top.scan) {
      warn(
        context,
        path,
        "first-order theory takes only the spectra of the scans, and so takes them as independent",
      );
    }
    return { path, spectrum: scan.spectrum, scan, isTile: Boolean(scan.tiles), correlated, grown };
  }
  const isFlat = own.rms?.value === 0 && Object.keys(own).length === 1;
  if (own.spectrum === undefined && top.scan && !isFlat) {
    const [key] = Object.keys(own);
    if (key) {
      refuse(key, `needs a spectrum of its own to take ${key}, as the top surface is a scan`);
    }
    return { path, spectrum: top.spectrum, scan: top.scan, correlated, grown };
  }
  const keys = own.spectrum ? own : { ...shapeKeys(surface), ...own };
  // A grown interface is still rough with no roughness of its own.
  if (!own.spectrum && !own.rms && !grown && spectrumRms(top.spectrum) === 0) {
    const message = `${path.join(".")} takes the top's spectrum, which is flat`;
    // A top with a spectrum may be the first point of a sweep over its rms.
    if (surface.spectrum) warn(context, path, message);
    else fail(context.source, path, `${message}: give it an rms, and a spectrum of its own`);
  }
  const spectrum = Object.keys(own).length === 0
    ? top.spectrum
    : resolveSpectrum(isFlat ? withSpectrum(own) : keys, path, context);
  return { path, spectrum, correlated, grown };
}

/** The surfaces from the top, and the one that each layer's lower interface follows. */
async function draftStack(
  layers: LayerSettings[],
  top: Draft,
  settings: Settings,
  context: Context,
): Promise<{ drafts: Draft[]; bottoms: (number | undefined)[] }> {
  const drafts = [top];
  const isBare = isBareFlat(settings.surface!);
  const follows: (number | undefined)[] = [0];
  for (const [layer, { bottom = "flat" }] of layers.entries()) {
    const path = [...layerPath(layer), "bottom"];
    const refuse = (cause: string): never =>
      fail(context.source, path, `${path.join(".")} ${cause}`);
    const above: Draft | undefined = drafts[follows[layer] ?? -1];
    const leansOnAbove = bottom === "same" ||
      typeof bottom === "object" && bottom.correlated !== undefined;
    if (leansOnAbove && above?.grown) {
      refuse("cannot follow the interface above it, which is grown from it");
    }
    if (bottom === "flat" || bottom === "same") {
      if (bottom === "same" && (!above || above === top && isBare)) {
        warn(context, path, `${path.join(".")} copies a flat interface, and so is flat`);
      }
      follows.push(bottom === "same" ? follows[layer] : undefined);
      continue;
    }
    if (settings.surface!.grating) refuse("must be flat or same under a grating");
    if (leansOnAbove && (!above || above.isTile || above === top && isBare)) {
      refuse(
        `cannot be correlated with the interface above it, which is ${
          above?.isTile ? "a scan's own tiles" : "flat"
        }`,
      );
    }
    if (bottom === "grown" && !top.grown) {
      refuse("is grown as the top is, so it needs surface.grown");
    }
    const keys = bottom === "independent" ? {} : bottom === "grown" ? { grown: top.grown } : bottom;
    follows.push(drafts.length);
    drafts.push({ ...await draftOf(keys, path, top, settings, context), place: layer + 1 });
  }
  return { drafts, bottoms: follows.slice(1) };
}

function growthOf(
  { grown, path, place }: Draft,
  { layers }: Media,
  context: Context,
): Growth | undefined {
  if (!grown) return undefined;
  const at = [...path, "grown"];
  if (!layers[place]) {
    fail(
      context.source,
      at,
      `${path.join(".")} lies on the substrate, so there is no layer to grow it`,
      "key",
    );
  }
  const relaxation = need(context.source, [...at, "relaxation"], grown.relaxation, "5 nm");
  return {
    thickness: layers[place].thickness,
    relaxation: inSi(relaxation, context.wavelength),
    exponent: grown.exponent ?? USUAL_EXPONENT,
    ...layers[place].bottom === undefined && { onFlat: true },
  };
}

/** A tile's size, or the one that was given, or one that suits all the spectra. */
function sizeOf(
  drafts: Draft[],
  top: Roughness,
  surface: SurfaceSettings,
  light: Light,
  context: Context,
): Pair {
  const fixed = drafts.filter(({ isTile }, i) => isTile || i === 0 && surface.size)
    .map(({ path, scan }, i) => ({ path, size: path === TOP && i === 0 ? top.size : scan!.size }));
  const show = (size: Pair): string =>
    alongAxes(size, size).map((one) => formatLength(one, 7)).join(" × ");
  for (const { path, size } of fixed) {
    if (
      size.every((length, axis) => Math.abs(length - fixed[0].size[axis]) <= SAME_SIZE * length)
    ) continue;
    const message = `all interfaces need one size, and ${path.join(".")} has ${show(size)} where ` +
      `${fixed[0].path.join(".")} has ${show(fixed[0].size)}` +
      (drafts[0].isTile ? "" : `: leave out surface.size, or set use to spectrum`);
    fail(context.source, [...path, "file"], message);
  }
  if (fixed.length > 0 || drafts[0].scan || surface.grating) return (fixed[0] ?? top).size;
  return chooseSize(
    envelopeOf(drafts.map(({ spectrum }) => spectrum)),
    isOneDimensional(top.size) ? 1 : 2,
    light,
  );
}

/** The surfaces that differ. A flat one asks nothing of the grid, unless all are flat. */
function partsOf(drafts: Draft[], size: Pair): Roughness["parts"] {
  const all = drafts.map(({ path, spectrum, scan, isTile }) => ({
    id: JSON.stringify([scan?.id ?? spectrum, size, Boolean(isTile)]),
    path,
    spectrum,
    size,
    ...isTile && { tiles: scan!.tiles },
  }));
  const parts = Array.from(Map.groupBy(all, ({ id }) => id).values(), ([first]) => first)
    .filter(({ spectrum, tiles }) => tiles || spectrumRms(spectrum) > 0);
  return parts.length > 0 ? parts : undefined;
}

/** The nth tiles of all scans are solved together, so the scan with the fewest sets their number. */
function warnOfSpareTiles(drafts: Draft[], context: Context): void {
  const counts = drafts.flatMap(({ path, scan, isTile }) =>
    isTile ? { path, count: scan!.tiles!.count } : []
  );
  const [fewest] = counts.toSorted((a, b) => a.count - b.count);
  for (const { path, count } of counts.filter(({ count }) => count > fewest.count)) {
    const message = `${path.join(".")} has ${count} tiles and ${fewest.path.join(".")} has ` +
      `${fewest.count}, so the other ${count - fewest.count} are not solved`;
    warn(context, [...path, "tiles"], message);
  }
}

/** The media with the surface that each interface follows, and those surfaces. */
export async function resolveStack(
  settings: Settings,
  light: Light,
  context: Context,
): Promise<{ media: Media; roughness: Roughness }> {
  const { grown, ...surface } = withSpectrum(settings.surface!);
  const top = await resolveRoughness(surface, light, context);
  const layers = settings.film ? [settings.film, ...settings.layers ?? []] : [];
  if (!grown && layers.every(({ bottom = "flat" }) => bottom === "flat")) {
    return { media: light.media, roughness: top };
  }
  const scan = surface.file === undefined ? undefined : top;
  if (grown && (top.tiles || surface.grating)) {
    fail(
      context.source,
      [...TOP, "grown"],
      `${top.tiles ? "a scan's own tiles" : "a grating"} cannot be grown`,
      "key",
    );
  }
  const first = {
    path: TOP,
    place: 0,
    spectrum: top.spectrum,
    scan,
    isTile: Boolean(top.tiles),
    grown,
  };
  const { drafts, bottoms } = await draftStack(layers, first, settings, context);
  const media = {
    ...light.media,
    layers: light.media.layers.map((one, i) =>
      bottoms[i] === undefined ? one : { ...one, bottom: bottoms[i] }
    ),
  };
  if (drafts.length === 1 && !grown) return { media, roughness: top };
  if (settings.estimator === "control-variate") {
    fail(
      context.source,
      ["estimator"],
      "control-variate needs one surface, which all rough interfaces follow, and is not grown",
    );
  }
  const size = sizeOf(drafts, top, surface, light, context);
  const scans = [...new Set(drafts.flatMap(({ scan }) => scan ?? []))];
  const [topSource, ...buried] = drafts.map((draft): BuriedSource => {
    const { spectrum, scan, isTile, correlated } = draft;
    const grown = growthOf(draft, media, context);
    return {
      ...scan ? { scan: scans.indexOf(scan), ...isTile && { isTile } } : { spectrum },
      ...correlated !== undefined && { correlated },
      ...grown && { grown },
    };
  });
  const tiled = drafts.flatMap(({ isTile, scan }) => isTile ? scan!.tiles! : []);
  warnOfSpareTiles(drafts, context);
  const most = (axis: number): number => Math.max(...tiled.map(({ scanned }) => scanned[axis]));
  const roughness: Roughness = {
    id: JSON.stringify([top.id, size, topSource.grown, buried, scans.map(({ id }) => id)]),
    spectrum: envelopeOf(drafts.map(({ spectrum }) => spectrum)),
    surfaces: [topSource, ...buried].map(({ correlated, grown }, i) => ({
      spectrum: drafts[i].spectrum,
      correlated,
      grown,
    })),
    parts: partsOf(drafts, size),
    size,
    isAsWideAsLine: top.isAsWideAsLine && size === top.size,
    ...tiled.length > 0 && {
      tiles: {
        count: Math.min(...tiled.map(({ count }) => count)),
        scanned: [most(0), most(1)],
        on: async (points) => (await Promise.all(tiled.map(({ on }) => on(points)))).flat(),
      },
    },
    on(points) {
      const { surface } = top.on(points);
      const [scan, ...others] = scans.map((one) => one.on(points).scan!);
      return {
        surface: {
          ...surface,
          ...surface.kind !== "scan-tile" && { size },
          ...topSource.grown && { grown: topSource.grown },
          ...buried.length > 0 && { buried },
        },
        ...scan && { scan: others.length > 0 ? { ...scan, others } : scan },
      };
    },
  };
  return { media, roughness };
}
