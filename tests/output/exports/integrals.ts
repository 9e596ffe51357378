/** A ray tracer's view of the exported tables: it interpolates linearly, and integrates. */
import { parseFred } from "../../../lib/formats/bsdf/fred.ts";
import { Rows } from "../../../lib/formats/bsdf/rows.ts";
import { parseZemax } from "../../../lib/formats/bsdf/zemax.ts";

export const DEGREE = Math.PI / 180;
const rows = (text) => new Rows(new TextEncoder().encode(text), "export");
export const zemaxOf = (text) => parseZemax(rows(text));

/** Gauss's two points on [0, 1]. */
const GAUSS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

/** ∫ BSDF cos θ sin u du dv, over the whole turn of v. */
function integrate(us, vs, value, cosine) {
  let sum = 0;
  for (let i = 0; i + 1 < us.length; i++) {
    for (let j = 0; j + 1 < vs.length; j++) {
      const [du, dv] = [(us[i + 1] - us[i]) * DEGREE, (vs[j + 1] - vs[j]) * DEGREE];
      for (const a of GAUSS) {
        for (const b of GAUSS) {
          const [u, v] = [us[i] * DEGREE + a * du, vs[j] * DEGREE + b * dv];
          const bsdf = (1 - a) * ((1 - b) * value(i, j) + b * value(i, j + 1)) +
            a * ((1 - b) * value(i + 1, j) + b * value(i + 1, j + 1));
          sum += bsdf * Math.max(0, cosine(u, v)) * Math.sin(u) * du * dv / 4;
        }
      }
    }
  }
  return sum * 360 / vs.at(-1);
}

export function zemaxIntegrals(text) {
  const { incidences, radials, azimuths, blocks } = zemaxOf(text);
  return blocks.map(({ values }, n) => {
    const t = incidences[n] * DEGREE;
    const cosine = (r, a) => Math.cos(t) * Math.cos(r) + Math.sin(t) * Math.sin(r) * Math.cos(a);
    return integrate(radials, azimuths, (i, j) => values[j][i], cosine);
  });
}

export function fredIntegrals(text) {
  return parseFred(rows(text)).map(({ rows }) => {
    const rings = Map.groupBy(rows, ({ polar }) => polar);
    const lists = [...rings.values()];
    const value = (i, j) => (lists[i][j] ?? lists[i][0]).value;
    return integrate([...rings.keys()], lists[1].map(({ azimuth }) => azimuth), value, Math.cos);
  });
}
