/** The keys of one study. Which of them are needed, and what they default to, is in resolve.ts. */
import { z } from "zod";
import { METHOD_NAMES } from "../../methods/choose_method.ts";
import { LEVELS as MESH_LEVELS } from "../../methods/rigorous/mesh.ts";
import { LAYOUTS } from "../../formats/maps/common/raw_map.ts";
import { EXPORT_FORMATS } from "../../output/exports/export_names.ts";
import { EDGES, LEVELS } from "../../scan/scan_options.ts";
import { STUDY_LIMITS } from "../values/limits.ts";
import * as is from "../values/values.ts";
import { printingKeys } from "./printing_schema.ts";
import { fieldsSchema } from "./field_schema.ts";

const section = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape).partial();
const list = <T>(member: z.ZodType<T>) => z.array(member).max(STUDY_LIMITS.list);

const decimal = is.choice(["point", "comma"]).describe("The file's decimal mark");
const side = is.choice(["reflected", "transmitted"]);

const medium = {
  epsilon: is.permittivity.describe(
    "Such as -7.5+0.24i, where Im ε > 0 absorbs, or pec for a perfect conductor",
  ),
  n: is.real("a number of 0 or more", (n) => n >= 0).describe("Refractive index, in place of ε"),
  k: is.real().describe("Extinction coefficient, with n. Default 0"),
  material: z.union([
    is.text.transform((file) => ({ file, unit: undefined, decimal: undefined })),
    z.strictObject({
      file: is.text,
      unit: is.text.describe("Of a table's first column: a length, eV or cm-1").optional(),
      decimal: decimal.optional(),
    }),
  ]).describe("A refractiveindex.info YAML file or a table of n and k, in place of ε"),
};

/** The keys that each spectrum takes. */
export const SPECTRUM_KEYS = {
  gaussian: ["rms", "correlation", "rotation"],
  exponential: ["rms", "correlation", "rotation"],
  "k-correlation": ["rms", "correlation", "rotation", "exponent"],
  cylindrical: ["rms", "band"],
  "self-affine": ["rms", "band", "hurst", "rolloff"],
  table: ["rms", "table", "frequency_unit", "power_unit", "decimal"],
  sum: ["rms", "parts"],
} as const;

type SpectrumName = keyof typeof SPECTRUM_KEYS;

const spectrum = {
  spectrum: is.choice(Object.keys(SPECTRUM_KEYS) as SpectrumName[]).describe("The power spectrum"),
  rms: is.lengthOrZero.describe("The rms height, such as 0.025 lambda or 11 nm"),
  correlation: is.perAxis(is.length).describe("The correlation length, or [a1, a2]"),
  rotation: is.angle.describe("Degrees from x₁ toward x₂ by which the a1 axis is turned"),
  exponent: is.real().describe("C of the K-correlation (ABC) model, above 1"),
  band: z.tuple([is.waveNumber, is.waveNumber]).describe("Such as [0.82 omega/c, 1.97 omega/c]"),
  hurst: is.real().describe("The Hurst exponent, from 0 to 1"),
  rolloff: is.waveNumber.describe("The wave number below which a self-affine spectrum is flat"),
  table: is.text.describe("A file of spatial frequency and power, of a surface or a profile"),
  frequency_unit: is.text.describe("Of that table: 1/um for cycles, or rad/um"),
  power_unit: is.text.describe("Of that table, such as nm^2 um^2"),
  decimal,
};

const scan = {
  file: is.text.describe("A measured height map, in place of a spectrum"),
  use: is.choice(["tiles", "spectrum"]).describe("Solve the scan, or draw from its spectrum"),
  level: is.choice(LEVELS).describe("What to subtract from the scan. Default plane"),
  edges: is.choice(EDGES).describe("How to make the scan periodic. Default smooth"),
  tiles: is.perAxis(is.whole(1, 1024)).describe("Tiles along each axis. Default 1"),
  shortest: is.length.describe("The shortest period to keep"),
  scan_size: is.perAxis(is.absoluteLength).describe("The scan's size, where its file has none"),
  height_unit: is.unitOfLength.describe("Of the scan's heights"),
  lateral_unit: is.unitOfLength.describe("Of the scan's coordinates"),
  channel: is.text.describe("The title or number of the channel that holds the heights"),
  layout: is.choice(LAYOUTS).describe("Of a text file or an array"),
};

export const SCAN_KEYS = [...Object.keys(scan), "decimal"];

const grating = {
  grating: is.choice(["sinusoid"]).describe("A grating along x₁, in place of a spectrum"),
  period: is.length.describe("The grating's period"),
  depth: is.lengthOrZero.describe("The grating's height from trough to crest"),
  amplitude: is.lengthOrZero.describe("Half of that, in place of depth"),
};

export const GRATING_KEYS = Object.keys(grating);

const part = section(spectrum);

const grown = section({
  relaxation: is.length.describe("The length under which the growing layer smooths its surface"),
  exponent: is.real("a number from 1 to 4", (n) => n >= 1 && n <= 4)
    .describe("Of the spatial frequency in that smoothing. Default 2"),
}).describe("Grown from the interface below. The spectrum is then the intrinsic one");

const bottom = z.union([
  is.choice(["flat", "same", "independent", "grown"]),
  section({
    ...spectrum,
    parts: list(part).min(1).describe("The spectra of a sum"),
    ...scan,
    correlated: is.real("a number from -1 to 1", (c) => Math.abs(c) <= 1)
      .describe("The correlation coefficient with the interface above"),
    grown,
  }),
]).describe("The lower interface: flat (default), same, independent, grown, or a surface");

const layer = section({ ...medium, thickness: is.length.describe("Mean thickness"), bottom });

const surface = section({
  ...spectrum,
  parts: list(part).min(1).describe("The spectra of a sum"),
  ...scan,
  ...grating,
  grown,
  dimensions: is.whole(1, 2).describe("1 for a profile, which varies along x₁ only. Default 2"),
  size: is.perAxis(is.length)
    .describe(
      "The period of the surface, or [L1, L2]. Left out, it is chosen to sample backscatter",
    ),
  points: is.perAxis(is.whole(2, STUDY_LIMITS.grid)).describe("Grid points, or [N1, N2]"),
});

const level = is.whole(MESH_LEVELS.least, MESH_LEVELS.most);
const count = is.whole(1, STUDY_LIMITS.realizations);

const directions = z.strictObject({
  theta: is.angles.describe("Degrees from the normal: a value, a list, or {from, to, step}"),
  phi: is.angles.describe("Degrees from x₁ toward x₂, likewise. Default 0").optional(),
  aperture: is.angle.describe("A detector's half angle. Default 0").optional(),
  side: is.choice(["reflected", "transmitted", "back-face"])
    .describe("Default reflected. back-face is transmitted light that has left into air")
    .optional(),
});

/** One point of a study: its keys after profiles, `--set` and the sweep are applied. */
export const settingsSchema = section({
  wavelength: is.absoluteLength.describe("In vacuum, such as 457.9 nm"),
  frequency: is.frequency.describe("In place of wavelength: 1.26 GHz, 2.33 eV or 1000 cm-1"),
  ...medium,
  incident_epsilon: is.losslessEpsilon.describe("Of the medium of incidence. Default 1"),
  film: layer.describe("A film whose top is the rough surface"),
  layers: list(layer).describe("Layers between the film and the substrate, from the top"),
  transmission: is.flag.describe("Solve for the transmitted light too"),
  back_face: is.choice(["air", "none"])
    .describe("air: haze and exported BTDFs as the light leaves a flat back face. Default none"),
  surface: surface.describe("A spectrum or a scan, and its grid"),
  cutoff: is.real("a number above zero, in units of ω/c", (q) => q > 0)
    .describe("The radius of the mode domain, in ω/c"),
  domain: is.choice(["circle", "square"]).describe("The shape of the mode domain"),
  incidence: section({
    theta: is.angle.describe("Degrees from the normal, or a list. Default 0"),
    phi: is.angle.describe("Degrees from x₁ toward x₂, or a list. Default 0"),
    snap: is.flag.describe("Move to the nearest angle at which backscattering is sampled"),
  }).describe("The direction of incidence, or a list of them"),
  method: is.choice(METHOD_NAMES).describe(
    "Default auto: fast where that is within 1%, and rigorous elsewhere",
  ),
  levels: z.union([level, list(level).min(1)])
    .describe(
      "The rigorous method's Gauss points: one number, or one for each medium from the top",
    ),
  tolerance: is.real("a number between 0 and 1", (t) => t > 0 && t < 1)
    .describe("The solver's relative residual. Default 1e-4"),
  backend: is.choice(["cpu", "gpu"])
    .describe("Where the fast and the rigorous method iterate. Default cpu"),
  dense: section({
    precision: is.choice(["single", "double"]),
    backend: is.choice(["lapack", "portable"]),
  }).describe("How the dense method factors its matrix"),
  realizations: count.describe("Surfaces to average over. With precision, the least"),
  precision: is.fraction.describe(
    "Add realizations until the error of the DRC, or of the directions, is this small: 2%",
  ),
  max_realizations: count.describe("Where precision gives up. Default 10000"),
  seed: is.whole(0, Number.MAX_SAFE_INTEGER).describe("Default 1"),
  estimator: is.choice(["mean", "control-variate"]).describe("Default mean"),
  polarizations: list(is.polarization)
    .describe("Incident light besides p, s and unpolarized: left, right, or an angle from p"),
  cones: list(z.strictObject({
    theta: is.angle,
    phi: is.angle.optional(),
    half_angle: is.angle,
    side: side.optional(),
  })).describe("Detectors whose collected power goes into the summary"),
  directions: z.union([list(directions).min(1), directions.transform((one) => [one])])
    .describe("Where directions.csv gives the BRDF: a map, or a list of maps"),
  exports: is.listOf(is.choice(EXPORT_FORMATS))
    .describe("Files for ray tracers, over the angles of incidence: zemax, fred, abg"),
  fields: fieldsSchema.describe("Near fields: true, or what to give of them"),
  overlay: is.flag.describe("Draw first-order theory on the in-plane figures"),
  draw: is.choice(["all", "svg", "none"])
    .describe("The standard figures: SVG and PNG, SVG alone (the default in long sweeps), or none"),
  ...printingKeys,
  options: z.record(z.string(), z.unknown()).describe("Values for the options of your own tasks"),
});

export type Settings = z.output<typeof settingsSchema>;
export type SurfaceSettings = z.output<typeof surface>;
export type LayerSettings = z.output<typeof layer>;
