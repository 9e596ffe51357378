/** Running means and spreads of long vectors: Welford's update, and Chan's rule for merging. */

/**
 * A few vectors' means and root sums of squared deviations. Single precision halves what is stored,
 * and is what the amplitudes have. The root keeps the squares of faint light from underflowing.
 */
export interface Packed {
  mean: Float32Array;
  spread: Float32Array;
}

export class Running {
  readonly mean: Float64Array;
  #squares: Float64Array;
  #count = 0;

  constructor(length: number) {
    this.mean = new Float64Array(length);
    this.#squares = new Float64Array(length);
  }

  add(sample: Float64Array): void {
    const { mean } = this;
    const squares = this.#squares;
    const share = 1 / ++this.#count;
    for (let i = 0; i < mean.length; i++) {
      const step = sample[i] - mean[i];
      mean[i] += step * share;
      squares[i] += step * (sample[i] - mean[i]);
    }
  }

  /** Adds the `count` vectors that `other` sums up. */
  merge(other: Packed, count: number): void {
    const { mean } = this;
    const squares = this.#squares;
    const share = count / (this.#count + count);
    const cross = this.#count * share;
    for (let i = 0; i < mean.length; i++) {
      const step = other.mean[i] - mean[i];
      mean[i] += step * share;
      squares[i] += other.spread[i] * other.spread[i] + step * step * cross;
    }
    this.#count += count;
  }

  pack(): Packed {
    return {
      mean: new Float32Array(this.mean),
      spread: new Float32Array(this.#squares.map(Math.sqrt)),
    };
  }

  /** The standard errors of the means: NaN for a single vector. */
  stderr(): Float64Array {
    const count = this.#count;
    return this.#squares.map((sum) => count > 1 ? Math.sqrt(sum / (count - 1) / count) : NaN);
  }
}
