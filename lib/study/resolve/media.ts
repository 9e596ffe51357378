/** A study's media, from ε, n and k, or material files. */
import { canonical } from "../../base/rounding.ts";
import { epsilonFromIndex, readMaterial } from "../../formats/materials/material.ts";
import type { Complex } from "../../numerics/complex.ts";
import { type Layer, type Media, PERFECT_CONDUCTOR } from "../../optics/geometry/problem.ts";
import { type Context, need, warn } from "../values/context.ts";
import { blame, fail, type Path } from "../values/located.ts";
import type { LayerSettings, Settings } from "../schema/study_schema.ts";
import { inSi } from "../values/values.ts";

export function resolveMedia(settings: Settings, context: Context): Media {
  const { film, layers = [], incident_epsilon: incident = 1 } = settings;
  if (layers.length > 0 && !film) {
    fail(
      context.source,
      ["layers"],
      "layers lie under a film: give the top one as film",
    );
  }
  const layer = (one: LayerSettings, path: Path): Layer => ({
    epsilon: resolveEpsilon(one, path, context),
    thickness: inSi(
      need(context.source, [...path, "thickness"], one.thickness, "150 nm"),
      context.wavelength,
    ),
  });
  return {
    incident,
    layers: film
      ? [layer(film, ["film"]), ...layers.map((one, i) => layer(one, ["layers", i]))]
      : [],
    substrate: resolveEpsilon(settings, [], context),
  };
}

/** The key that gives a medium's ε. */
export function epsilonKey({ material, n }: LayerSettings): string {
  return material ? "material" : n === undefined ? "epsilon" : "n";
}

function resolveEpsilon(medium: LayerSettings, path: Path, context: Context): Complex {
  const { source, files, wavelength } = context;
  const { epsilon, n, k = 0, material } = medium;
  const given = (["epsilon", "n", "material"] as const).filter((key) => medium[key] !== undefined);
  const owner = path.join(".") || "the substrate";
  if (given.length > 1) {
    fail(source, [...path, given[1]], `${owner} has both ${given.join(" and ")}: give one`, "key");
  }
  if (medium.k !== undefined && n === undefined) {
    fail(source, [...path, "k"], "k goes with n, in place of epsilon or material", "key");
  }
  if (k < 0) {
    const convention = "the sign convention is exp(−iωt), so the index is n + ik with k ≥ 0";
    fail(source, [...path, "k"], `k = ${k} makes Im ε < 0, which is gain: ${convention}`);
  }
  const rounded = ([re, im]: Complex): Complex => [canonical(re), canonical(im)];
  if (epsilon === "pec") return PERFECT_CONDUCTOR;
  if (epsilon) return [epsilon.re, epsilon.im];
  if (n !== undefined) return rounded(epsilonFromIndex(n, k));
  if (!material) fail(source, path, `${owner} needs epsilon, or n and k, or material`, "key");
  const at = [...path, "material"];
  return blame(source, at, () => {
    const { file, ...options } = material;
    const data = files.read(file, readMaterial, options);
    for (const message of data.warningsAt(wavelength)) {
      warn(context, at, message.replace(files.shown(file), `the material of ${owner}`));
    }
    return rounded(data.epsilonAt(wavelength));
  });
}
