/**
 * A study's BRDF at the measured detectors, by first-order theory and by the study's own method.
 */
import { InputError } from "../../base/input_error.ts";
import { type Trials, Unsolved } from "../../converge/trials.ts";
import { methodOf } from "../../methods/choose_method.ts";
import { knownWrong, resolutionDoubts } from "../../methods/common/known_wrong.ts";
import { firstOrderBrdf } from "../../statistics/continuum/brdf.ts";
import {
  type DetectorEstimates,
  estimateDetectors,
} from "../../statistics/detectors/estimate_detectors.ts";
import { assess } from "../../statistics/detectors/assess.ts";
import type { Detector, Ensemble } from "../../statistics/ensemble.ts";
import { channelIndex, channelNames } from "../../statistics/polarization.ts";
import type { Override } from "../../study/load/overrides.ts";
import type { Sample } from "../../study/resolve/resolve.ts";
import type { Point } from "../../study/resolve/point.ts";

import { hasTiles, type PreparedScan } from "../../surface/source.ts";
import type { Beam, Data } from "../data/data.ts";
import type { Curve, Model, Prediction } from "../search/model.ts";
import { enoughRealizations } from "./enough_realizations.ts";
import { layerOf, type Parameter, valuesAt } from "./parameters.ts";

import { type Changes, type TrialStudy } from "./trial_study.ts";

const CHANNELS = channelNames([]);
const PLAIN: Omit<Ensemble, keyof Sample> = { estimator: "mean", polarizations: [], cones: [] };
/** A channel with less than this share of the light has only rounding in it. */
const ROUNDING = 1e-24;
/** How many of the guide's last values are kept. */
const REMEMBERED = 16;
/** The realizations that show whether some values are worth a whole ensemble. */
const GLIMPSED = 3;

export interface StudyPrediction extends Prediction {
  /** One for each beam. */
  points: Point[];
  /** Why it is doubtful, and why it is known to be wrong. */
  warnings: string[];
  wrong: string[];
}

/**
 * The keys that pin all that a study chooses from its surface, and that would make its values
 * jump.
 */
function choicesOf({ solver, problem: { cutoff, size }, points, surface }: Point): Changes {
  return {
    method: solver.method,
    cutoff,
    "surface.points": [...points],
    ...!hasTiles(surface) && { "surface.size": size.map((one) => `${one} m`) },
  };
}

export class StudyModel implements Model<StudyPrediction> {
  /** Why the study was last refused, or could not be solved. */
  refusal?: string;
  /** How many times ensembles were solved for all the beams. */
  solved = 0;
  /** Is told the values of each trial that needs ensembles. */
  onSolve?: (values: number[]) => void;
  #guided = new Map<string, Float64Array | undefined>();

  constructor(
    private readonly study: TrialStudy,
    readonly data: Data,
    private readonly parameters: Parameter[],
    /** First-order theory needs none. */
    private readonly trials: Trials | undefined,
    /** Of the top surface, if that is measured. */
    private readonly scan?: PreparedScan,
    /** Is awaited often, so that a signal gets its turn. */
    private readonly pause: () => Promise<void> = () => Promise.resolve(),
  ) {}

  /** The study under each beam. Undefined if it is refused. */
  points(at: number[], changes: (beam: number) => Changes): Promise<Point[] | undefined> {
    return this.#resolve(at, (beam, layer, index) => this.study.lit(beam, changes(index), layer));
  }

  /** First-order theory for each datum, with the detectors changed by `change`. */
  firstOrder(points: Sample[], change = (detector: Detector) => detector): Float64Array {
    const all = channelIndex("unpolarized", "all");
    return this.#gather(points.map((point, beam) => {
      const rows = firstOrderBrdf(
        { ...point, ...PLAIN },
        this.data.beams[beam].detectors.map(change),
        this.scan,
      );
      return rows.map((row) => row.map((value, i) => value < ROUNDING * rows[all][i] ? 0 : value));
    }));
  }

  guide: Curve = async (at) => {
    const id = valuesAt(this.parameters, at).join();
    if (!this.#guided.has(id)) {
      if (this.#guided.size === REMEMBERED) this.#guided.delete(this.#guided.keys().next().value!);
      const points = await this.#resolve(at, (beam, layer) => this.study.sample(beam, layer));
      this.#guided.set(id, points && this.firstOrder(points, (one) => ({ ...one, aperture: 0 })));
    }
    return this.#guided.get(id);
  };

  async predict(at: number[], like?: StudyPrediction): Promise<StudyPrediction | undefined> {
    const held = like?.points.every(isSampled) ? like.points : undefined;
    const resolved = await this.points(at, (beam) => held ? choicesOf(held[beam]) : {});
    if (!resolved) return undefined;
    // A given cutoff would stop the rigorous method from raising it.
    const points = resolved.map((point, beam) => ({
      ...point,
      solver: (held?.[beam] ?? point).solver,
    }));
    const findings = points.flatMap(({ warnings }) => warnings).filter((one) => !one.powersOnly);
    const warnings = findings.filter(({ wrong }) => !wrong).map(({ message }) => message);
    const wrong = findings.filter(({ wrong }) => wrong).map(({ message }) => message);
    if (!points.every(isSampled)) {
      return { at, value: this.firstOrder(points), points, warnings, wrong };
    }

    this.solved++;
    this.onSolve?.(valuesAt(this.parameters, at));
    const fields: DetectorEstimates[] = [];
    for (const [beam, point] of points.entries()) {
      const average = await this.trials!.average(point);
      if (average instanceof Unsolved) {
        this.refusal = average.message;
        return undefined;
      }
      const { detectors } = this.data.beams[beam];
      fields.push(estimateDetectors(average, detectors, this.scan));
      wrong.push(...knownWrong(average, []));
      warnings.push(
        ...resolutionDoubts(average),
        ...assess(point, detectors, fields[beam], 0).notes,
      );
    }
    const each = this.data.values.map(({ beam, channel, detector }) =>
      fields[beam].deviations(CHANNELS.indexOf(channel), detector)
    );
    return {
      at,
      value: this.#gather(fields.map(({ value }) => value)),
      stderr: this.#gather(fields.map(({ stderr }) => stderr)),
      sampling: this.#gather(fields.map(({ sampling }) => sampling)),
      deviations: Array.from(each[0], (_, batch) => Float64Array.from(each, (own) => own[batch])),
      points,
      warnings,
      wrong,
    };
  }

  /** Where the study leaves both open, suits the realizations to the size that these values get. */
  async chooseRealizations(at: number[]): Promise<void> {
    const points = this.study.isOpenEnded ? await this.points(at, () => ({})) : undefined;
    if (!points?.every(isSampled)) return;
    this.study.setRealizations(Math.max(...points.map(enoughRealizations)));
  }

  /**
   * The study's method on its first few surfaces, or undefined if it cannot be solved. Null if that
   * would save little.
   */
  async glimpse(at: number[]): Promise<Float64Array | undefined | null> {
    const points = await this.points(at, () => ({}));
    if (!points) return undefined;
    const isCostly = (point: Point) =>
      isSampled(point) && !hasTiles(point.surface) && point.realizations > 2 * GLIMPSED;
    if (!points.every(isCostly)) return null;
    const values = [];
    for (const [beam, point] of points.entries()) {
      const average = await this.trials!.average({ ...point, realizations: GLIMPSED });
      if (average instanceof Unsolved) return undefined;
      values.push(estimateDetectors(average, this.data.beams[beam].detectors, this.scan).value);
    }
    return this.#gather(values);
  }

  async #resolve<T>(
    at: number[],
    under: (beam: Beam, layer: Override[], index: number) => Promise<T>,
  ): Promise<T[] | undefined> {
    await this.pause();
    const layer = layerOf(this.parameters, valuesAt(this.parameters, at));
    try {
      const all = [];
      for (const [index, beam] of this.data.beams.entries()) {
        all.push(await under(beam, layer, index));
      }
      return all;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refusal = error.message;
    }
  }

  /** From `[beam][channel][detector]`. */
  #gather(values: Float64Array[][]): Float64Array {
    return Float64Array.from(
      this.data.values,
      ({ beam, channel, detector }) => values[beam][CHANNELS.indexOf(channel)][detector],
    );
  }
}

export const isSampled = ({ solver }: Point): boolean => methodOf(solver).needsRealizations;
