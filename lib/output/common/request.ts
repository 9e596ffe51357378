/** What the `plot` task can be asked for. Its input is always a list of averages. */
import type { Side } from "../../optics/geometry/problem.ts";
import type { ExportFormat } from "../exports/export_names.ts";
import type { Place } from "./error_cells.ts";

/** One average's tables: drc.csv, summary.json, brdf.csv, mueller.csv, arrays.npz and the like. */
export interface TablesRequest {
  kind: "tables";
  /** Why `auto` took the method. */
  choice?: string;
  warnings: string[];
}

/** The forms of a figure that are written only when asked for. */
export interface Printing {
  /** NAME.pdf, with its title and caption. */
  pdf?: boolean;
  /** journal/NAME.pdf and others, with neither. "wide" takes two columns where one would do. */
  journal?: boolean | "wide";
}

/** One average's standard figures, which go beside its tables. */
export interface StandardRequest extends Printing {
  kind: "standard";
  /** Whether in-plane plots also show first-order theory. */
  overlay: boolean;
  /** SVG is always written. PNG takes most of the time, so long sweeps may go without. */
  png: boolean;
}

/** A swept key. Numbers are in `unit`, such as "m" or "deg"; "" means none. */
export interface SweepAxis {
  key: string;
  unit: string;
  /** How many to show, where the usual number would give two of its values one name. */
  digits?: number;
}

/** The digits with which a swept value is usually shown. */
export const usualDigits = (unit: string): number => unit === "m" ? 4 : 6;

/** The values that set one average apart. Text serves for what is not a real number. */
export interface SweepPoint {
  /** Its folder, inside the study's. */
  folder: string;
  values: (number | string)[];
}

/** sweep.csv and its plot, from one average a point. */
export interface SweepRequest extends Printing {
  kind: "sweep";
  axes: SweepAxis[];
  points: SweepPoint[];
}

/** A point's files for ray tracers, and their subfolder of the study's, which some points share. */
export interface Exports {
  formats: ExportFormat[];
  folder: string;
}

/** The files for ray tracers, from averages that differ only in their angle of incidence. */
export interface ExportsRequest {
  kind: "exports";
  formats: ExportFormat[];
}

export const FIGURE_TYPES = [
  "geometry",
  "in-plane",
  "maps",
  "mueller",
  "brdf",
  "near-specular",
  "energy",
  "orders",
  "comparison",
  "backscattering",
  "rayleigh-error",
] as const;

/**
 * NAME.svg, NAME.png and NAME.csv. "energy", "comparison", "backscattering" and "rayleigh-error"
 * take any number of averages, and the other types one.
 */
export interface FigureRequest extends Printing {
  kind: "figure";
  name: string;
  type: typeof FIGURE_TYPES[number];
  title?: string;
  /** Reflected, unless given. */
  side?: Side;
  overlay?: boolean;
  /** For the standard "maps" that shows only the sliver that grazing light goes into. */
  grazing?: boolean;
  /** Linear unless given, apart from "brdf". */
  scale?: "linear" | "log";
  /** The user's own words, which end the caption. */
  note?: string;
  /** For each average: what the user set that tells its curve from the others, or "". */
  curves?: string[];
  /** For each average: where it lies on a map over slope and height. */
  places?: Place[];
}

export type ErrorSource = "cutoff" | "solver" | "size" | "sampling";

/** Only the rigorous method has levels, and only the others assume the Rayleigh hypothesis. */
type BudgetColumn =
  & Record<ErrorSource, number | null>
  & Partial<Record<"levels" | "rayleigh", number | null>>;

/** What `roughlight converge` found for one point. Null means not measured. */
export interface Budget {
  /** Relative errors of the diffuse power, and of the DRC. */
  errors: BudgetColumn;
  drc: BudgetColumn;
  /** The standard error of `errors.size`. */
  sizeStderr: number | null;
  reciprocity: number | null;
  energy: number | null;
  /** Sentences that must be read with the numbers. */
  notes: string[];
}

export interface ReportStudy {
  name: string;
  /** Its folder, relative to index.html. */
  folder: string;
  /** Empty without a sweep. */
  axes: SweepAxis[];
  /** `average` indexes the task's input. A study without a sweep has one point, in folder "". */
  points: (SweepPoint & {
    average: number;
    warnings: string[];
    /** How many of the task's `bias` inputs, which come in the points' order, are of its surfaces. */
    solvedTwice?: number;
    budget?: Budget;
    exports?: Exports;
    /** With "none" it has no standard figures to link to. */
    draw?: "all" | "svg" | "none";
    fields?: FieldLinks;
  })[];
  /** As in the standard figures of its points. */
  overlay: boolean;
}

/** The files of a point's near fields, by their folders under `fields/`. */
export type FieldLinks = { folder: string; files: string[] }[];

/** The parts that studies play in the paper's claims. */
export const CLAIM_ROLES = [
  "silver",
  "glass",
  "anisotropic",
  "cylindrical",
  "lossless",
  "roughness",
  "square",
] as const;

/**
 * The studies that test the paper's claims, by name. `roughness` sweeps δ, and its lossless points
 * are used. `lossless` has a lossless point at δ/a = 0.1, and may be that same sweep. `square` is
 * `silver` with a square mode domain: with one seed, the two are compared surface by surface.
 */
export type ClaimStudies = Partial<Record<typeof CLAIM_ROLES[number], string>>;

/** index.html, and claims.csv where there are claims. */
export interface ReportRequest {
  kind: "report";
  studies: ReportStudy[];
  /** `folder` holds the figure's files, relative to index.html. `averages` index the input. */
  figures: { figure: FigureRequest; folder: string; averages: number[] }[];
  claims?: ClaimStudies;
  /** Shown as given: versions and digests, but no time or path. */
  provenance: Record<string, string>;
}

export type PlotRequest =
  & (
    | TablesRequest
    | StandardRequest
    | SweepRequest
    | ExportsRequest
    | FigureRequest
    | ReportRequest
  )
  & {
    /** For each average, the findings that made it known to be wrong before it was solved. */
    wrong?: string[][];
    /** For each average, how many of the task's `trials` are of its surfaces. */
    tried?: number[];
  };
