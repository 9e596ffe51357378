/** Adaptive Gauss–Kronrod quadrature of several functions at once. */

/** The nodes x ≥ 0 of Kronrod's 15 points on [−1, 1], and their weights. */
const NODES = [
  0.9914553711208126,
  0.9491079123427585,
  0.8648644233597691,
  0.7415311855993945,
  0.5860872354676911,
  0.4058451513773972,
  0.20778495500789848,
  0,
];
const KRONROD = [
  0.022935322010529224,
  0.06309209262997856,
  0.10479001032225019,
  0.14065325971552592,
  0.1690047266392679,
  0.19035057806478542,
  0.20443294007529889,
  0.20948214108472782,
];
/** Those of Gauss's 7 points, which are every other node. */
const GAUSS = [
  0,
  0.1294849661688697,
  0,
  0.27970539148927664,
  0,
  0.3818300505051189,
  0,
  0.4179591836734694,
];

/** A panel that is this share of its interval is not halved. */
const NARROWEST = 1e-12;

/** A place where an integrand changes its manner. */
export interface Break {
  at: number;
  /** Whether it may go as √|x − at| or its inverse there. */
  root?: boolean;
}

export interface Goal {
  /** How many functions there are. */
  count: number;
  /** Writes the error that each integral may have, from their values so far. */
  allowed(values: Float64Array, out: Float64Array): void;
  /** Asked before each halving, with the number so far. */
  mayHalve(halvings: number): boolean;
}

export interface Integrals {
  value: Float64Array;
  /** |Kronrod − Gauss| summed over the panels. For smooth functions the error is far less. */
  error: Float64Array;
}

/** A part t₀ < t < t₁ of the interval between two breaks, where t runs from 0 to 1. */
interface Panel extends Integrals {
  ends: [Break, Break];
  span: [number, number];
}

/** The breaks that lie between two ends, with those ends, in order and each once. */
export function between(low: Break, high: Break, breaks: Break[]): Break[] {
  const close = NARROWEST * (high.at - low.at);
  const all = [{ ...low }];
  const inside = breaks.filter(({ at }) => at > low.at && at < high.at).sort((a, b) => a.at - b.at);
  for (const one of [...inside, high]) {
    const last = all[all.length - 1];
    if (one.at - last.at > close) all.push({ ...one });
    else last.root ||= one.root;
  }
  return all;
}

/**
 * Integrates from the first break to the last, halving the worst panel until the goal is met.
 * `integrand` may return the same array each time, and is never called at a break.
 */
export function integrate(
  integrand: (x: number) => Float64Array,
  breaks: Break[],
  { count, allowed, mayHalve }: Goal,
): Integrals {
  const sums = { value: new Float64Array(count), error: new Float64Array(count) };
  const add = ({ value, error }: Panel, sign: number) => {
    for (let i = 0; i < count; i++) {
      sums.value[i] += sign * value[i];
      sums.error[i] += sign * error[i];
    }
  };
  const panels = breaks.slice(1).map((end, i) => panel(integrand, count, [breaks[i], end], [0, 1]));
  for (const one of panels) add(one, 1);
  const limits = new Float64Array(count);
  for (let halvings = 0; mayHalve(halvings); halvings++) {
    allowed(sums.value, limits);
    const failing = sums.error.findIndex((error, i) => error > limits[i]);
    if (failing < 0) break;
    let worst = 0;
    for (let i = 1; i < panels.length; i++) {
      if (panels[i].error[failing] > panels[worst].error[failing]) worst = i;
    }
    const { ends, span: [from, to] } = panels[worst];
    if (to - from < NARROWEST) break;
    add(panels[worst], -1);
    const middle = (from + to) / 2;
    add(panels[worst] = panel(integrand, count, ends, [from, middle]), 1);
    panels.push(panel(integrand, count, ends, [middle, to]));
    add(panels[panels.length - 1], 1);
  }
  // A large panel that was taken out again has left its rounding behind.
  sums.value.fill(0);
  sums.error.fill(0);
  for (const one of panels) add(one, 1);
  return sums;
}

function panel(
  integrand: (x: number) => Float64Array,
  count: number,
  ends: Panel["ends"],
  span: Panel["span"],
): Panel {
  const [value, error] = [new Float64Array(count), new Float64Array(count)];
  const [middle, half] = [(span[0] + span[1]) / 2, (span[1] - span[0]) / 2];
  const width = ends[1].at - ends[0].at;
  // The cubic x(t) has no slope at a root, which makes the integrand smooth in t.
  const first = ends[0].root ? 0 : ends[1].root ? 2 : 1;
  const last = ends[1].root ? 0 : ends[0].root ? 2 : 1;
  const [square, cube] = [3 - 2 * first - last, first + last - 2];
  for (let node = 1 - NODES.length; node < NODES.length; node++) {
    const j = NODES.length - 1 - Math.abs(node);
    const t = middle + half * Math.sign(node) * NODES[j];
    const slope = half * width * (first + t * (2 * square + 3 * cube * t));
    const values = integrand(ends[0].at + width * t * (first + t * (square + cube * t)));
    const weight = slope * KRONROD[j], excess = slope * (KRONROD[j] - GAUSS[j]);
    for (let i = 0; i < count; i++) {
      value[i] += weight * values[i];
      error[i] += excess * values[i];
    }
  }
  for (let i = 0; i < count; i++) error[i] = Math.abs(error[i]);
  return { value, error, ends, span };
}
