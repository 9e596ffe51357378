/** What a fit found, in SI units and degrees. */
import type { Printing } from "../output/common/request.ts";
import type { Data } from "./data/data.ts";
import type { DirectSpectrum } from "./direct_spectrum.ts";
import type { Parameter } from "./model/parameters.ts";
import type { Estimated } from "./search/estimate.ts";
import type { Goodness } from "./search/goodness.ts";
import type { Prediction } from "./search/model.ts";

export interface Fitted extends Parameter {
  value: number;
  /** Null if the data do not fix it. */
  stderr: number | null;
  /** The part of that which comes from the finite ensemble. */
  sampling: number | null;
  guess: number;
  /** Of one that is not fixed: what the data still rule out. */
  limits?: { low?: number; high?: number };
}

/** first × second^power, which the data fix though they fix neither. */
export interface Product {
  first: string;
  second: string;
  power: number;
  relativeError: number;
}

export interface Fit {
  study: string;
  data: Data;
  parameters: Fitted[];
  correlation: number[][];
  products: Product[];
  goodness: Goodness;
  /** What the errors were multiplied by, for the size of the residuals and for what they share. */
  errorFactor: number;
  /** Why it did not converge. */
  failure?: string;
  /**
   * For each datum: the BRDF, its standard error, and measured less model in their joint errors.
   */
  model: Float64Array;
  modelStderr?: Float64Array;
  residuals: Float64Array;
  /** Those that served the beams. */
  methods: string[];
  realizations: number;
  /** How many times the ensembles were solved. */
  solved: number;
  /** Or why there is none. */
  spectrum: DirectSpectrum | string;
  /** What makes the model at the fitted values doubtful, and known to be wrong. */
  warnings: string[];
  wrong: string[];
  /** The forms of its figure that the study asks for. */
  printing?: Printing;
}

/** The step of a coordinate over which a value's rate is taken. */
const STEP = 1e-4;
/** A product counts as fixed if its relative error is under this, and its power is of order one. */
const PRODUCT = { error: 0.2, leastPower: 0.2 };

/** From coordinates to values. */
export function inValues(
  parameters: Parameter[],
  { at, covariance: { total, sampling }, open }: Estimated<Prediction>,
): Pick<Fit, "parameters" | "correlation" | "products"> {
  const fitted = parameters.map((parameter, i): Fitted => {
    const { valueAt } = parameter;
    const rate = (valueAt(at[i] + STEP) - valueAt(at[i] - STEP)) / (2 * STEP);
    const error = (matrix: number[][]) => open.has(i) ? null : rate * Math.sqrt(matrix[i][i]);
    const limits = Object.entries(open.get(i) ?? {}).filter(([, u]) => u !== undefined)
      .map(([end, u]) => [end, valueAt(u)]);
    return {
      ...parameter,
      value: valueAt(at[i]),
      stderr: error(total),
      sampling: error(sampling),
      guess: valueAt(0),
      ...open.has(i) && { limits: Object.fromEntries(limits) },
    };
  });
  const correlation = total.map((row, a) =>
    row.map((entry, b) =>
      a === b ? 1 : Math.max(-1, Math.min(1, entry / Math.sqrt(total[a][a] * total[b][b]) || 0))
    )
  );
  const loose = [...open.keys()].filter((i) => parameters[i].isLogarithm);
  const products = loose.flatMap((a) =>
    loose.filter((b) => b > a).flatMap((b): Product[] => {
      const power = -total[a][b] / total[b][b];
      const relativeError = Math.sqrt(Math.max(0, total[a][a] + power * total[a][b]));
      const size = Math.min(Math.abs(power), 1 / Math.abs(power));
      if (!(relativeError < PRODUCT.error && size > PRODUCT.leastPower)) return [];
      return [{ first: parameters[a].name, second: parameters[b].name, power, relativeError }];
    })
  );
  return { parameters: fitted, correlation, products };
}
