/**
 * The kernels of the rigorous method's operator, with the equations of docs/rigorous.md. A vector is
 * `[degree][polarization][mode]` of (U, V), where degrees and levels count through all slabs.
 *
 * | Table        | For each | It holds                                                              |
 * | ------------ | -------- | --------------------------------------------------------------------- |
 * | `directions` | Mode     | cos, sin, its class, and its length q                                 |
 * | `levels`     | Level    | Its slab's first level and count, and its place in `rows`, `matrices` |
 * | `matrices`   | Level    | Its row of `toValues`, and then of `toCoefficients`                   |
 * | `scalars`    | Level    | (1/ε, i d ε/n) and (i d/n, t, its slab), for a grid of n points       |
 */
import { TERMS } from "../../slabs/slab_system.ts";
import type { Kernel } from "../device/kernel.ts";
import type { Mix } from "../transforms/grid_sweeps.ts";

/** A level has a bundle for E and one for H, each of u, v and the flux through w. */
export const [KINDS, PARTS] = [2, 3];
/** A slab's tables on the grid: J − 1, then both slopes of the lower face and of the upper one. */
export const GEOMETRY = 5;

const TABLES = { levels: "vec4u", directions: "vec4f" } as const;

const ROW = `
fn rowAt(slab: vec4u, direction: vec4f) -> u32 {
  return slab.z + u32(direction.z) * (${2 * TERMS.count}u + slab.y);
}`;

/** One invocation for each mode of each level. */
const AT_A_LEVEL = `
  if (index >= p.count * p.modes) { return; }
  let level = index / p.modes;
  let mode = index - level * p.modes;
  let slab = levels[level];
  let direction = directions[mode];
  let part = ${KINDS}u * p.count * p.modes;`;

/** From degrees to a Gauss point, and to E and H there with their fluxes: (R2) and (R4). */
export const SPREAD: Kernel = {
  name: "slab spread",
  parameters: ["modes", "count"],
  reads: { ...TABLES, scalars: "vec4f", matrices: "f32", rows: "vec2f", x: "vec4f" },
  writes: { fields: "vec2f" },
  declarations: `${ROW}
    fn store(at: u32, part: u32, along: vec2f, across: vec2f, flux: vec2f, direction: vec4f) {
      fields[at] = along * direction.x - across * direction.y;
      fields[at + part] = along * direction.y + across * direction.x;
      fields[at + 2u * part] = flux * direction.w;
    }`,
  body: `${AT_A_LEVEL}
    var tm = vec4f();
    var te = vec4f();
    for (var n = 0u; n < slab.y; n++) {
      let at = 2u * (slab.x + n) * p.modes + mode;
      tm += matrices[slab.w + n] * x[at];
      te += matrices[slab.w + n] * x[at + p.modes];
    }
    let weights = rowAt(slab, direction) + ${TERMS.inverseWeights}u;
    tm *= rows[weights].xxyy;
    te *= rows[weights + ${TERMS.count}u].xxyy;
    let at = ${KINDS}u * level * p.modes + mode;
    store(at, part, tm.zw, te.xy, -mul(tm.xy, scalars[2u * level].xy), direction);
    store(at + p.modes, part, -te.zw, tm.xy, te.xy, direction);`,
};

/** (R3), less what it gives on a flat surface. */
export const CONSTITUTIVE: Mix = {
  name: "slab constitutive",
  parameters: ["samples"],
  reads: { scalars: "vec4f", geometry: "f32" },
  body: `
    let depth = scalars[2u * (bundle / ${KINDS}u) + 1u].zw;
    let table = ${GEOMETRY}u * u32(depth.y) * p.samples + point;
    let stretch = geometry[table];
    let lower = vec2f(geometry[table + p.samples], geometry[table + 2u * p.samples]);
    let upper = vec2f(geometry[table + 3u * p.samples], geometry[table + 4u * p.samples]);
    let slope = (1.0 - depth.x) * lower + depth.x * upper;
    // With n = J/(1 + a² + b²), the excess n − 1 is found without cancellation.
    let tilt = dot(slope, slope);
    let excess = (stretch - tilt) / (1.0 + tilt);
    let u = work[at];
    let v = work[at + apart];
    let flux = work[at + 2u * apart];
    let lean = u * slope.x + v * slope.y;
    let added = (flux + lean) * excess + lean;
    work[at] = u * stretch - (flux + added) * slope.x;
    work[at + apart] = v * stretch - (flux + added) * slope.y;
    work[at + 2u * apart] = added;`,
};

/** From the Gauss points to one degree of the sources (R5). */
export const COLLECT: Kernel = {
  name: "slab collect",
  parameters: ["modes", "count"],
  reads: { ...TABLES, scalars: "vec4f", matrices: "f32", fields: "vec2f" },
  writes: { y: "vec4f" },
  body: `${AT_A_LEVEL}
    // Each holds E's part, and then H's.
    var u = vec4f();
    var v = vec4f();
    var w = vec4f();
    for (var j = 0u; j < slab.y; j++) {
      let weight = matrices[slab.w + slab.y + j];
      let at = ${KINDS}u * (slab.x + j) * p.modes + mode;
      u += weight * vec4f(fields[at], fields[at + p.modes]);
      v += weight * vec4f(fields[at + part], fields[at + part + p.modes]);
      w += weight * vec4f(fields[at + 2u * part], fields[at + 2u * part + p.modes]);
    }
    let along = u * direction.x + v * direction.y;
    let across = v * direction.x - u * direction.y;
    let normal = w * direction.w;
    let electric = scalars[2u * level].zw;
    let magnetic = scalars[2u * level + 1u].xy;
    let at = 2u * level * p.modes + mode;
    y[at] = vec4f(mul(along.xy, electric), mul(normal.xy + across.zw, magnetic));
    y[at + p.modes] = vec4f(
      -mul(along.zw, magnetic),
      mul(across.xy, electric) - mul(normal.zw, magnetic),
    );`,
};

/**
 * y = x − G (y + L x), with one invocation for each polarization of each mode. Going up, it
 * eliminates (R7) and carries η of (R8). Going down, it carries γ and substitutes.
 */
export const FLAT: Kernel = {
  name: "slab flat",
  parameters: ["modes", "slabs"],
  reads: { ...TABLES, rows: "vec2f", x: "vec4f" },
  writes: { y: "vec4f", faces: "vec4f" },
  declarations: `${ROW}
    fn both(at: u32) -> vec4f { return vec4f(rows[at], rows[at + 1u]); }
    fn times(a: vec4f, b: vec2f) -> vec4f { return vec4f(mul(a.xy, b), mul(a.zw, b)); }
    // Each equation is driven by the other unknown.
    fn crossed(a: vec4f, b: vec4f) -> vec4f { return vec4f(mul(a.xy, b.zw), mul(a.zw, b.xy)); }
    fn inner(a: vec4f, b: vec4f) -> vec2f { return mul(a.xy, b.xy) + mul(a.zw, b.zw); }
    fn beta(n: u32) -> f32 { return 0.5 * inverseSqrt(f32(4u * n * n - 1u)); }
    fn sweep(at: u32, carried: vec2f, sums: vec4f) -> vec2f {
      return mul(rows[at], carried) + inner(both(at + 1u), sums);
    }`,
  body: `
    let apart = 2u * p.modes;
    if (index >= apart) { return; }
    let direction = directions[index % p.modes];
    let terms = index / p.modes * ${TERMS.count}u;
    var carried = ZERO;
    var before = vec4f();
    var level = 0u;
    for (var number = 0u; number < p.slabs; number++) {
      let slab = levels[level];
      level += slab.y;
      let row = rowAt(slab, direction) + terms;
      let rho = row - terms + ${2 * TERMS.count}u;
      let rates = both(row + ${TERMS.rates}u);
      let losses = both(row + ${TERMS.losses}u);
      var at = (level - 1u) * apart + index;
      var source = y[at] + crossed(losses, x[at]);
      var above = vec4f();
      for (var n = slab.y - 1u; n > 0u; n--) {
        let below = y[at - apart] + crossed(losses, x[at - apart]);
        let sigma = times(below * beta(n) - above, rows[rho + n]);
        y[at] = sigma;
        above = (crossed(rates, sigma) + source) * beta(n);
        source = below;
        at -= apart;
      }
      let sigma = times(-above, rows[rho]);
      y[at] = sigma;
      let sums = crossed(rates, sigma) + source;
      carried = sweep(row + ${TERMS.upward}u, carried, before + sums);
      before = sums;
      faces[2u * number * apart + index] = sums;
      faces[(2u * number + 1u) * apart + index] = vec4f(carried, ZERO);
    }
    carried = ZERO;
    before = vec4f();
    for (var number = p.slabs; number > 0u; number--) {
      let slab = levels[level - 1u];
      level = slab.x;
      let row = rowAt(slab, direction) + terms;
      let rho = row - terms + ${2 * TERMS.count}u;
      let rates = both(row + ${TERMS.rates}u);
      let weights = rows[row + ${TERMS.weights}u].xxyy;
      let sums = faces[2u * (number - 1u) * apart + index];
      carried = sweep(row + ${TERMS.downward}u, carried, before + sums);
      before = sums;
      let swept = vec4f(faces[(2u * number - 1u) * apart + index].xy, carried);
      let means = row + ${TERMS.means}u;
      var below = vec4f(inner(both(means), swept), inner(both(means + 2u), swept));
      for (var n = 0u; n < slab.y; n++) {
        let at = (level + n) * apart + index;
        let field = times(below, rows[rho + n]) + y[at];
        y[at] = x[at] - field * weights;
        below = crossed(rates, field) * beta(n + 1u);
      }
    }`,
};
