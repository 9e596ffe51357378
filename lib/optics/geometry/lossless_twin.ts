import type { Complex } from "../../numerics/complex.ts";
import type { Problem } from "./problem.ts";

/** A medium absorbs weakly while Im ε is below this share of |Re ε|. */
const WEAK_LOSS = 0.1;

/** The problem with weak absorption removed and all light counted. Undefined if it is strong. */
export function losslessTwin(
  { media }: Pick<Problem, "media">,
): Pick<Problem, "media" | "transmission"> | undefined {
  const all = [media.substrate, ...media.layers.map(({ epsilon }) => epsilon)];
  if (all.some(([re, im]) => im > WEAK_LOSS * Math.abs(re))) return undefined;
  const real = ([re]: Complex): Complex => [re, 0];
  return {
    media: {
      incident: media.incident,
      layers: media.layers.map((layer) => ({ ...layer, epsilon: real(layer.epsilon) })),
      substrate: real(media.substrate),
    },
    transmission: media.substrate[0] > 0,
  };
}
