/**
 * Finds the parameters with few predictions of a costly model. Each round fits a stand-in that
 * agrees with the last prediction, and then predicts where that fit ended. See docs/fit.md.
 */
import type { Datum } from "../data/data.ts";
import { minimize, type Minimum, type Residuals, shifted, sumOfSquares } from "./least_squares.ts";
import type { Curve, Model, Prediction } from "./model.ts";
import { roughResiduals, Weights } from "./residuals.ts";
import { type Slopes, standIn } from "./stand_in.ts";
import { differenceSteps, takeSlopes } from "./take_slopes.ts";

export const MOST_ROUNDS = 20;
/** The first rounds take the guide's slopes for the model's, which costs one prediction each. */
const GUIDED_ROUNDS = 3;
/**
 * Moves, in steps of a difference: one that is over, one over which slopes and the stand-in hold, and
 * one over which a grid and a method do.
 */
const MOVE = { none: 0.02, short: 1, held: 4 };
/**
 * The fall of χ² that is left: to stop at, which is half a standard error, and once a move has
 * failed.
 */
const LEFT = { wanted: 0.25, accepted: 4 };
/** The longest first move. A move that fails is followed by one that is `SHRINK` times as long. */
const [REACH, SHRINK] = [0.7, 0.3];
/**
 * A move of this length from the first guess costs 1 in χ², which holds only what the data do not.
 */
const TETHER = 2;
/**
 * Further starts, along each parameter, if the first leaves more than `POOR` in its mean square.
 */
const [OTHER_STARTS, POOR] = [[-0.35, 0.35, -1.1, 1.1, -2, 2], 1];
/** Another start must lower the sum of squares to this share. */
const BETTER = 0.8;

export interface Found<P extends Prediction> {
  at: number[];
  /** The last prediction, which is at or very near `at`. */
  last: P;
  /** Stands in for the model around it. */
  curve: Curve;
  weights: Weights;
  slopes?: Slopes;
  /** The move that the stand-in still advises. */
  left: number[];
  /** Why the search ended early. */
  failure?: "rounds" | "stuck" | "slopes";
  rounds: number;
}

export const through =
  (curve: Curve, of: (model: Float64Array) => Float64Array): Residuals => async (at) => {
    const model = await curve(at);
    return model && of(model);
  };

/** Adds a weak pull toward the first guess, for the given parameters. */
const tethered = (residuals: Residuals, held: number[]): Residuals => async (at) => {
  const own = await residuals(at);
  if (!own) return undefined;
  const all = new Float64Array(own.length + held.length);
  all.set(own);
  all.set(held.map((index) => at[index] / TETHER), own.length);
  return all;
};

/**
 * The guide's minimum that the first guess leads to. If that is poor, also a better one elsewhere.
 */
export async function roughStarts(data: Datum[], guide: Curve, count: number): Promise<number[][]> {
  const guess = Array<number>(count).fill(0);
  const residuals = tethered(through(guide, (model) => roughResiduals(data, model)), [
    ...guess.keys(),
  ]);
  const first = await minimize(residuals, guess);
  let best = first;
  for (const move of OTHER_STARTS) {
    for (const index of guess.keys()) {
      if (best.squares <= POOR * data.length) break;
      const other = await minimize(residuals, shifted(guess, index, move));
      if (other.squares < BETTER * best.squares) best = other;
    }
  }
  return best === first ? [first.at] : [first.at, best.at];
}

export class Search<P extends Prediction> {
  rounds = 0;
  #last: P;
  /** Where the grid and the method in use were chosen. */
  #chosenAt: number[];
  #slopes?: Slopes;
  #steps: number[] = [];
  #reach = REACH;

  constructor(
    private readonly data: Datum[],
    private readonly model: Model<P>,
    start: P,
    private readonly mostRounds = MOST_ROUNDS,
  ) {
    [this.#last, this.#chosenAt] = [start, start.at];
  }

  /** Goes on from where it last ended. The parameters in `held` are tethered to the first guess. */
  async run(held: number[]): Promise<Found<P>> {
    for (;;) {
      const last = this.#last;
      const weights = new Weights(this.data, last);
      const isGuided = !this.#slopes && this.rounds < Math.min(GUIDED_ROUNDS, this.mostRounds) &&
        this.#reach === REACH;
      if (!this.#slopes) this.#steps = await differenceSteps(this.model.guide, last, weights);
      const isStale = !this.#slopes || this.#distance(this.#slopes.base.at, last.at) >= MOVE.short;
      if (!isGuided && isStale) this.#slopes = await takeSlopes(this.model, last, weights);
      const slopes = this.#slopes;
      this.#steps = slopes?.steps ?? this.#steps;
      const curve = await standIn(this.model.guide, last, slopes);
      const end = (at: number[], aim: number[], failure?: Found<P>["failure"]) => {
        const left = aim.map((u, j) => u - at[j]);
        return { at, left, last, curve, weights, slopes, failure, rounds: this.rounds };
      };
      if (!isGuided && !slopes) return end(last.at, last.at, "slopes");

      const residualsOf = (of: Curve) =>
        tethered(through(of, (one) => weights.residuals(one)), held);
      const cost = async ({ at, value }: P) =>
        sumOfSquares(await residualsOf(() => Promise.resolve(value))(at));
      const [here, aim] = [await cost(last), await minimize(residualsOf(curve), last.at)];
      const gain = (here - aim.squares) / Math.max(1, aim.squares / this.data.length);
      const move = this.#distance(aim.at, last.at);
      if (isGuided && (move < MOVE.short || gain < LEFT.wanted)) {
        this.#reach = SHRINK;
        continue;
      }
      if (!isGuided && (gain < LEFT.wanted || move < MOVE.none)) {
        return end(
          move < MOVE.short ? aim.at : last.at,
          aim.at,
          aim.converged ? undefined : "stuck",
        );
      }
      if (this.rounds >= this.mostRounds) return end(last.at, aim.at, "rounds");

      this.rounds++;
      const at = this.#within(aim, last.at);
      const isHeld = this.#distance(at, this.#chosenAt) < MOVE.held;
      const next = await this.model.predict(at, isHeld ? last : undefined);
      const length = Math.max(...at.map((u, i) => Math.abs(u - last.at[i])));
      if (next && await cost(next) < here) {
        this.#last = next;
        if (!isHeld) this.#chosenAt = at;
        if (!isGuided) this.#reach = Math.max(this.#reach, Math.min(REACH, 2 * length));
      } else if (isGuided) this.#reach = SHRINK;
      else if (gain < LEFT.accepted) return end(last.at, aim.at);
      else if (this.#distance(at, last.at) * SHRINK > MOVE.none) this.#reach = SHRINK * length;
      else return end(last.at, aim.at, "stuck");
    }
  }

  /** In steps of a difference. */
  #distance(a: number[], b: number[]): number {
    return Math.max(...a.map((u, i) => Math.abs(u - b[i]) / this.#steps[i]));
  }

  #within({ at }: Minimum, from: number[]): number[] {
    const length = Math.max(...at.map((u, i) => Math.abs(u - from[i])));
    if (length <= this.#reach) return at;
    return at.map((u, i) => from[i] + (u - from[i]) * this.#reach / length);
  }
}
