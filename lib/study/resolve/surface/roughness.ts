/** A study's `surface:`: a spectrum, a grating or a scan, before its grid is chosen. */
import { LIMITS } from "../../../base/limits.ts";
import { findFormat } from "../../../formats/maps/formats.ts";
import type { Pair } from "../../../numerics/complex.ts";
import { SCAN_DEFAULTS, type ScanOptions } from "../../../scan/scan_options.ts";
import type { SurfaceSource } from "../../../surface/source.ts";
import type { Spectrum } from "../../../surface/spectrum.ts";
import type { Surface } from "../../../surface/surface.ts";
import { type Context, warn } from "../../values/context.ts";
import { blame, fail, type Path } from "../../values/located.ts";
import type { Point } from "../point.ts";
import { profileWarnings } from "./profile_warnings.ts";
import { checkKeys, pairInSi, resolveSpectrum } from "./spectrum.ts";
import { SCAN_KEYS, type SurfaceSettings } from "../../schema/study_schema.ts";
import { inSi } from "../../values/values.ts";
import { isRadar } from "../../../base/frequencies.ts";
import { isOneDimensional } from "../../../surface/dimensions.ts";
import { resolveGrating } from "./grating.ts";
import { alignedSize, chooseSize, type Light } from "./size.ts";
import type { StackSurface } from "../../../surface/stack.ts";

export interface Roughness {
  /** The same for two points whose surfaces can be the same. */
  id: string;
  /** For a scan, the estimate. For a stack, one that is nowhere below any of its surfaces'. */
  spectrum: Spectrum;
  /** Those of a stack that has several, or a grown one. */
  surfaces?: StackSurface[];
  /** Those of them that differ, each as if it were alone, with its key. A grid must hold them all. */
  parts?: (Part & { path: Path })[];
  size: Pair;
  /** Whether the surfaces are as wide as a measured line is long, for want of a given size. */
  isAsWideAsLine?: boolean;
  /** Where the surfaces are a scan's own tiles. Those on a grid are made once, and stored. */
  tiles?: { count: number; scanned: Pair; on(points: Pair): Promise<Surface[]> };
  /** The surfaces on a grid, as the tasks are told of them. */
  on(points: Pair): Pick<Point, "surface" | "scan">;
}

/** What a grid must know of a surface. */
export type Part = Pick<Roughness, "id" | "spectrum" | "size" | "tiles">;

const PATH = ["surface"];

/** `light` decides the size, where that is left out. */
export async function resolveRoughness(
  surface: SurfaceSettings,
  light: Light,
  context: Context,
): Promise<Roughness> {
  const roughness = await resolveKind(surface, light, context);
  if (isOneDimensional(roughness.size)) checkOneAxis(surface, context);
  return roughness;
}

/** The points that were given. A profile has one row. */
export function givenPoints(surface: SurfaceSettings | undefined, size: Pair): Pair | undefined {
  return surface?.points && isOneDimensional(size) ? [surface.points[0], 1] : surface?.points;
}

function checkOneAxis(surface: SurfaceSettings, { source }: Context): void {
  for (const key of ["size", "points"] as const) {
    const [first, second] = (surface[key] ?? []).map((value) => JSON.stringify(value));
    if (first === second) continue;
    fail(source, [...PATH, key], `a profile has one axis, so surface.${key} needs one value`);
  }
}

async function resolveKind(
  surface: SurfaceSettings,
  light: Light,
  context: Context,
): Promise<Roughness> {
  if (surface.file !== undefined) {
    const radar = context.byFrequency ? light : undefined;
    return await resolveScan(surface, surface.file, context, PATH, radar);
  }
  if (surface.grating !== undefined) {
    const grating = resolveGrating(surface, context);
    return drawnFrom(grating, [grating.period, 0]);
  }
  const spectrum = resolveSpectrum(surface, PATH, context);
  return drawnFrom(
    spectrum,
    surface.size
      ? inDimensions(surface, pairInSi(surface.size, context.wavelength))
      : chooseSize(spectrum, surface.dimensions === 1 ? 1 : 2, light),
  );
}

const inDimensions = ({ dimensions }: SurfaceSettings, size: Pair): Pair =>
  dimensions === 1 ? [size[0], 0] : size;

function drawnFrom(spectrum: Spectrum, size: Pair): Roughness {
  return {
    id: JSON.stringify([spectrum, size]),
    spectrum,
    size,
    on: (points) => ({ surface: { kind: "spectrum", spectrum, size, points } }),
  };
}

/** `place` is that of its keys. For a `radar`, surfaces of a tile's size grow to sample backscatter. */
export async function resolveScan(
  surface: SurfaceSettings,
  file: string,
  context: Context,
  place: Path,
  radar?: Light,
): Promise<Roughness> {
  const { source, files, scans, wavelength } = context;
  checkKeys(surface, SCAN_KEYS, "a scan", place, context);
  const { use, level, edges, tiles } = { ...SCAN_DEFAULTS, ...surface };
  if (use === "tiles" && surface.size && surface.scan_size) {
    const message = "size and scan_size both give the scan's size; a tile's follows from tiles";
    fail(source, [...place, "size"], message, "key");
  }
  const scanSize = surface.scan_size ?? (use === "tiles" ? surface.size : undefined);
  const options: ScanOptions = {
    read: {
      size: scanSize && pairInSi(scanSize, wavelength),
      heightUnit: surface.height_unit,
      lateralUnit: surface.lateral_unit,
      channel: surface.channel,
      layout: surface.layout,
      decimal: surface.decimal,
    },
    use,
    level,
    edges,
    tiles,
    shortest: surface.shortest && inSi(surface.shortest, wavelength),
    ...use === "spectrum" && surface.dimensions === 1 && { dimensions: 1 },
    ...isRadar(wavelength) && { mayBeTerrain: true },
  };
  const at = [...place, "file"];
  const path = files.path(file);
  const format = blame(source, at, () => files.read(file, findFormat, {}, LIMITS.mapBytes)).name;
  const scanOn = (points?: Pair) => ({
    path,
    format,
    options: points ? { ...options, points } : options,
  });
  const prepare = (points?: Pair) =>
    scans.prepared(scanOn(points), files.shown(file), source.locate(at));
  const { shape, scan: { spectrum, profile } } = await prepare();
  for (const message of profile ? profileWarnings(profile, wavelength) : []) {
    warn(context, at, message);
  }
  const usual = radar && surface.dimensions !== 1 ? alignedSize(shape.size, radar) : shape.size;
  const size = use === "tiles"
    ? shape.size
    : inDimensions(surface, surface.size ? pairInSi(surface.size, wavelength) : usual);
  if (surface.dimensions === (isOneDimensional(size) ? 2 : 1)) {
    const [is, drawn] = isOneDimensional(size)
      ? ["one line", "isotropic surfaces"]
      : ["a map", "profiles"];
    const message = `${files.shown(file)} is ${is}, which cannot be solved with dimensions: ` +
      `${surface.dimensions}; "use: spectrum" draws ${drawn} from its spectrum`;
    fail(source, [...place, "dimensions"], message);
  }
  const common = { id: JSON.stringify([path, options, size]), spectrum, size };
  if (use === "spectrum") {
    const drawn = (points: Pair): SurfaceSource => ({ kind: "scan-spectrum", size, points });
    return {
      ...common,
      isAsWideAsLine: Boolean(profile) && !surface.size,
      on: (points) => ({ surface: drawn(points), scan: scanOn() }),
    };
  }
  return {
    ...common,
    tiles: {
      count: shape.tiles,
      scanned: shape.points,
      on: async (points) => (await prepare(points)).scan.tiles,
    },
    on: (points) => ({ surface: { kind: "scan-tile" }, scan: scanOn(points) }),
  };
}
