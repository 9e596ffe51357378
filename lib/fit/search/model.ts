/** What a search needs of the physics. Parameters are coordinates of order one. */

/** The BRDF of each datum, or undefined where the study is refused. */
export type Curve = (at: number[]) => Promise<Float64Array | undefined>;

export interface Prediction {
  at: number[];
  value: Float64Array;
  /** The model's own standard errors. Left out, it has none. */
  stderr?: Float64Array;
  /** The part of them that comes from sampling. The rest is taken as independent between values. */
  sampling?: Float64Array;
  /**
   * A list for each batch of realizations. The sum of their outer products is the sampling
   * covariance.
   */
  deviations?: Float64Array[];
}

export interface Model<P extends Prediction = Prediction> {
  /**
   * Cheap and smooth, and near enough to guide the search: first-order theory without apertures.
   */
  guide: Curve;
  /** With the grid, the cutoff and the method of `like`, or else with those that suit `at`. */
  predict(at: number[], like?: P): Promise<P | undefined>;
}
