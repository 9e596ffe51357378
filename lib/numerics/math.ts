/**
 * Elementary functions that give the same bits on every runtime. JavaScript leaves the last bits of
 * `Math.sin`, `Math.exp` and the like to the runtime, and they change between releases of Deno.
 * These use only +, −, ×, ÷ and √, which IEEE 754 fixes. Each reduces its argument to a short
 * interval, as Cody and Waite do, and sums a Taylor series there.
 *
 * Import the module as `math`. An edit that changes a bit here changes every result.
 */

/** π/2 and ln 2 in parts, all but the last so short that a whole multiple of it is exact. */
const HALF_PI = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
const LN2 = [0.6931471803691238, 1.9082149292705877e-10];
/** Up to here the multiples of `HALF_PI` are exact. */
const LARGEST_ANGLE = 2 ** 20;
const LEAST_NORMAL = 2.2250738585072014e-308;
/** exp is 0 or ∞ beyond this. */
const LARGEST_EXPONENT = 750;
/** Up to here a whole power is a product. */
const MOST_FACTORS = 64;

const factorial = (n: number): number => n < 2 ? 1 : n * factorial(n - 1);
const alternate = (n: number): number => n % 2 ? -1 : 1;
const series = (length: number, term: (n: number) => number): Float64Array =>
  Float64Array.from({ length }, (_, n) => term(n));

/** (r − sin r)/r³ and (cos r − 1 + r²/2)/r⁴, in powers of r², for |r| ≤ π/4. */
const SINE = series(8, (n) => alternate(n) / factorial(2 * n + 3));
const COSINE = series(8, (n) => alternate(n) / factorial(2 * n + 4));
/** (exp r − 1 − r)/r², in powers of r, for |r| ≤ ½ ln 2. */
const EXPONENTIAL = series(13, (n) => 1 / factorial(n + 2));
/** 2(artanh s − s)/s³, in powers of s², for |s| ≤ 3 − √8. */
const LOGARITHM = series(11, (n) => 2 / (2 * n + 3));
/** (t − arctan t)/t³, in powers of t², for |t| ≤ tan π/8. */
const ARCTANGENT = series(21, (n) => alternate(n) / (2 * n + 3));

function horner(coefficients: Float64Array, x: number): number {
  let sum = 0;
  for (let n = coefficients.length - 1; n >= 0; n--) sum = sum * x + coefficients[n];
  return sum;
}

export const sin = (x: number): number => x === 0 ? x : shiftedSine(x, 0);
export const cos = (x: number): number => shiftedSine(x, 1);

/** sin(x + quarters π/2). */
function shiftedSine(x: number, quarters: number): number {
  // This moves the angle by less than its own rounding error.
  if (Math.abs(x) > LARGEST_ANGLE) x %= 2 * Math.PI;
  const n = Math.round(x * (2 / Math.PI));
  // x − n π/2 = r + tail, where the tail is what rounding takes from r.
  const first = x - n * HALF_PI[0];
  const second = first - n * HALF_PI[1];
  const rest = first - second - n * HALF_PI[1] - n * HALF_PI[2];
  const r = second + rest;
  const tail = second - r + rest;
  const z = r * r;
  const head = 1 - z / 2;
  const quadrant = (n + quarters) & 3;
  const value = quadrant & 1
    ? head + (1 - head - z / 2 + (z * z * horner(COSINE, z) - r * tail))
    : r + (tail * head - r * z * horner(SINE, z));
  return quadrant & 2 ? -value : value;
}

export function exp(x: number): number {
  if (Math.abs(x) > LARGEST_EXPONENT) return x > 0 ? Infinity : 0;
  const n = Math.round(x * Math.LOG2E);
  const [head, tail] = [x - n * LN2[0], n * LN2[1]];
  const r = head - tail;
  // 2ⁿ itself may be out of range.
  return (1 + (head + (r * r * horner(EXPONENTIAL, r) - tail))) * twoTo(n >> 1) *
    twoTo(n - (n >> 1));
}

/** exp(x) − 1, without the cancellation near 0. */
export function expm1(x: number): number {
  return Math.abs(x) < Math.LN2 / 2 ? x + x * x * horner(EXPONENTIAL, x) : exp(x) - 1;
}

export function log(x: number): number {
  if (!(x > 0 && x < Infinity)) return x === 0 ? -Infinity : x > 0 ? x : NaN;
  // x = 2ⁿ(1 + f), and ln(1 + f) = 2 artanh s.
  const n = nearestExponent(x);
  const f = x * twoTo(-n >> 1) * twoTo(-n - (-n >> 1)) - 1;
  const s = f / (2 + f);
  const half = f * f / 2;
  const small = s * (half + s * s * horner(LOGARITHM, s * s)) + n * LN2[1];
  return n * LN2[0] + (f - (half - small));
}

/** Exact at the powers of two. */
export const log2 = (x: number): number => logarithm(x, 2, Math.LN2);
/** Exact at the powers of ten. */
export const log10 = (x: number): number => logarithm(x, 10, Math.LN10);

function logarithm(x: number, base: number, logOfBase: number): number {
  const value = log(x) / logOfBase;
  const whole = Math.round(value);
  return Math.abs(value - whole) < 1e-12 && pow(base, whole) === x ? whole : value;
}

/**
 * Whole powers of 2 and 10 are correctly rounded. Otherwise the relative error grows to about
 * |y| + |y ln x| roundings, which is what the roundings of x and y themselves would cause.
 */
export function pow(x: number, y: number): number {
  if (Number.isSafeInteger(y)) {
    if (x === 10) return Number(`1e${y}`);
    if (x === 2 || Math.abs(y) <= MOST_FACTORS) return y < 0 ? 1 / product(x, -y) : product(x, y);
    if (x < 0) return alternate(y) * pow(-x, y);
  } else if (Number.isInteger(2 * y) && Math.abs(y) < MOST_FACTORS) {
    const value = product(x, Math.floor(Math.abs(y))) * Math.sqrt(x);
    return y < 0 ? 1 / value : value;
  }
  return exp(y * log(x));
}

/** xⁿ, by squaring. */
function product(x: number, n: number): number {
  let value = 1;
  for (; n > 0; n = Math.floor(n / 2), x *= x) if (n % 2) value *= x;
  return value;
}

export function atan2(y: number, x: number): number {
  const [a, b] = [Math.abs(y), Math.abs(x)];
  const acute = a === b
    ? (a === 0 ? 0 : Math.PI / 4)
    : a < b
    ? arctangent(a / b)
    : Math.PI / 2 - arctangent(b / a);
  const angle = isNegative(x) ? Math.PI - acute : acute;
  return isNegative(y) ? -angle : angle;
}

export const asin = (x: number): number => atan2(x, Math.sqrt((1 - x) * (1 + x)));
export const acos = (x: number): number => atan2(Math.sqrt((1 - x) * (1 + x)), x);

/** For 0 ≤ t ≤ 1. */
function arctangent(t: number): number {
  const far = t > Math.SQRT2 - 1;
  if (far) t = (t - 1) / (t + 1);
  return (far ? Math.PI / 4 : 0) + (t - t * t * t * horner(ARCTANGENT, t * t));
}

/** The length of a vector, whose parts' squares must be within the range of a double. */
export function hypot(...parts: number[]): number {
  let sum = 0;
  for (let i = 0; i < parts.length; i++) sum += parts[i] * parts[i];
  return Math.sqrt(sum);
}

const isNegative = (x: number): boolean => x < 0 || Object.is(x, -0);

/** A double's first word is its sign, its exponent plus `BIAS`, and 20 bits of its fraction. */
const bits = new DataView(new ArrayBuffer(8));
const BIAS = 1023;
const FRACTION_BITS = 20;
/** Added to that word, this carries into the exponent where the significand is above √2. */
const CARRY = Math.round((2 - Math.SQRT2) * (1 << FRACTION_BITS));

/** 2ⁿ, at n + `BIAS`. Reading back two words as one double would stall the processor. */
const POWERS_OF_TWO = series(2 * BIAS + 1, (biased) => {
  bits.setInt32(0, biased << FRACTION_BITS);
  bits.setInt32(4, 0);
  return bits.getFloat64(0);
});

/** For |n| < 1023. */
function twoTo(n: number): number {
  return POWERS_OF_TWO[n + BIAS];
}

/** The n for which x/2ⁿ lies between √½ and √2. */
function nearestExponent(x: number): number {
  if (x < LEAST_NORMAL) return nearestExponent(x * twoTo(64)) - 64;
  bits.setFloat64(0, x);
  return ((bits.getInt32(0) + CARRY) >> FRACTION_BITS) - BIAS;
}
