/** Generates straight-line code for a short DFT, dropping the arithmetic on known zeros. */
import * as math from "../math.ts";
import type { Assembler, Lanes, Local } from "../machine/assembler.ts";

/** A vector with a pending sign, so that negation and turns by ±i are free. Null is zero. */
type Real = { local: Local; negative: boolean } | null;
type Value = readonly [re: Real, im: Real];

const negate = (a: Real): Real => a && { local: a.local, negative: !a.negative };
const gcd = (a: number, b: number): number => b === 0 ? a : gcd(b, a % b);

/** Writes DFTs of one sign into a function. Make it outside the loop that uses it. */
export class Codelet {
  readonly #constants = new Map<string, Local>();

  constructor(readonly code: Assembler, readonly length: number, readonly sign: 1 | -1) {
    for (let k = 1; k < length; k++) {
      for (const part of [math.cos, math.sin]) {
        const value = Math.abs(part(2 * Math.PI * k / length));
        const key = value.toFixed(10);
        if (!this.#constants.has(key)) this.#constants.set(key, code.constant(value));
      }
    }
  }

  /** `load` gives null for an input that is zero. Every load comes before the first store. */
  write(load: (n: number) => Lanes | null, store: (k: number, value: () => Lanes) => void): void {
    const plain = (a: Real): Local =>
      !a ? this.code.constant(0) : a.negative ? this.code.neg(a.local) : a.local;
    this.#dft(this.length, (n) => {
      const lanes = load(n);
      if (!lanes) return [null, null];
      return [{ local: lanes[0], negative: false }, { local: lanes[1], negative: false }];
    }, (k, [re, im]) => store(k, () => [plain(re), plain(im)]));
  }

  #plus(a: Real, b: Real): Real {
    if (!a || !b) return a ?? b;
    if (a.negative === b.negative) return { ...a, local: this.code.add(a.local, b.local) };
    const [positive, other] = a.negative ? [b, a] : [a, b];
    return { local: this.code.sub(positive.local, other.local), negative: false };
  }

  #times(a: Real, factor: number): Real {
    const size = Math.abs(factor);
    if (!a || size < 1e-12) return null;
    const local = size > 1 - 1e-12
      ? a.local
      : this.code.mul(a.local, this.#constants.get(size.toFixed(10))!);
    return { local, negative: a.negative !== factor < 0 };
  }

  #sum = (a: Value, b: Value): Value => [this.#plus(a[0], b[0]), this.#plus(a[1], b[1])];
  #difference = (a: Value, b: Value): Value => this.#sum(a, [negate(b[0]), negate(b[1])]);
  #scaled = (a: Value, by: number): Value => [this.#times(a[0], by), this.#times(a[1], by)];

  /** a exp(sign 2πi k/n). */
  #turned(a: Value, k: number, n: number): Value {
    const [cos, sin] = [math.cos(2 * Math.PI * k / n), this.sign * math.sin(2 * Math.PI * k / n)];
    const quarter: Value = [negate(a[1]), a[0]];
    return Math.abs(Math.abs(cos) - Math.abs(sin)) < 1e-12
      ? this.#scaled(this.#sum(a, this.#scaled(quarter, Math.sign(sin * cos))), cos)
      : this.#sum(this.#scaled(a, cos), this.#scaled(quarter, sin));
  }

  #dft(n: number, load: (n: number) => Value, store: (k: number, value: Value) => void): void {
    const factors = [...Array(n).keys()].filter((f) => f > 1 && n % f === 0);
    if (factors.length === 0) return this.#prime(n, load, store);
    // Coprime factors need no twiddles (Good and Thomas). Others take Cooley and Tukey's.
    const coprime = factors.find((f) => gcd(f, n / f) === 1);
    const n1 = coprime ?? (n % 16 === 0 ? 4 : factors[0]);
    const n2 = n / n1;
    const middle: Value[][] = Array.from({ length: n1 }, () => []);
    for (let j = 0; j < n2; j++) {
      this.#dft(n1, (i) => load((i * n2 + j * (coprime ? n1 : 1)) % n), (k1, value) => {
        middle[k1][j] = coprime ? value : this.#turned(value, j * k1, n);
      });
    }
    for (let k1 = 0; k1 < n1; k1++) {
      this.#dft(n2, (j) => middle[k1][j], (k2, value) => {
        let k = coprime ? k1 : k1 + n1 * k2;
        while (coprime && k % n2 !== k2) k += n1;
        store(k, value);
      });
    }
  }

  #prime(n: number, load: (n: number) => Value, store: (k: number, value: Value) => void): void {
    const first = load(0);
    if (n === 1) return store(0, first);
    if (n === 2) {
      const second = load(1);
      store(0, this.#sum(first, second));
      return store(1, this.#difference(first, second));
    }
    const pairs = Array.from({ length: (n - 1) / 2 }, (_, j) => {
      const [a, b] = [load(j + 1), load(n - j - 1)];
      return { even: this.#sum(a, b), odd: this.#difference(a, b) };
    });
    store(0, pairs.reduce((total, { even }) => this.#sum(total, even), first));
    for (let k = 1; 2 * k < n; k++) {
      let [cosines, sines]: Value[] = [first, [null, null]];
      pairs.forEach(({ even, odd }, j) => {
        const angle = 2 * Math.PI * ((j + 1) * k % n) / n;
        cosines = this.#sum(cosines, this.#scaled(even, math.cos(angle)));
        sines = this.#sum(sines, this.#scaled(odd, this.sign * math.sin(angle)));
      });
      const turned: Value = [negate(sines[1]), sines[0]];
      store(k, this.#sum(cosines, turned));
      store(n - k, this.#difference(cosines, turned));
    }
  }
}
