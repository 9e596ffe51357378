/** Where the light that does not leave goes, as far as a method can tell. */
import type { Setup } from "./problem.ts";

/** Shares of the incident power, or estimates of them. */
export interface Absorptance<Share> {
  /** That of the layers and of the substrate. */
  total: Share;
  /** From the top. */
  layers: Share[];
  /** All that enters an absorbing substrate. With transmission, that is transmitted instead. */
  substrate: Share;
  /** 1 − R − T. Where T is not solved for, it is what the fields carry into a lossless substrate. */
  balance: Share;
}

export function mapAbsorptance<From, To>(
  { total, layers, substrate, balance }: Absorptance<From>,
  change: (share: From) => To,
): Absorptance<To> {
  return {
    total: change(total),
    layers: layers.map((one) => change(one)),
    substrate: change(substrate),
    balance: change(balance),
  };
}

/** Several absorptances as one, each of whose shares is a list. */
export function gatherAbsorptances<Share>(all: Absorptance<Share>[]): Absorptance<Share[]> {
  return {
    total: all.map(({ total }) => total),
    layers: all[0].layers.map((_, i) => all.map(({ layers }) => layers[i])),
    substrate: all.map(({ substrate }) => substrate),
    balance: all.map(({ balance }) => balance),
  };
}

/**
 * `leaving` is R, or R + T with transmission. `taken` is what the fields put into each layer and
 * into the substrate. Without it, the balance is given to the one medium that absorbs, if there is
 * only one. What stays unknown is NaN.
 */
export function absorptanceOf(
  { media, transmission }: Pick<Setup, "media" | "transmission">,
  leaving: number,
  taken?: ArrayLike<number>,
): Absorptance<number> {
  const [re, im] = media.substrate;
  const absorbs = [...media.layers.map(({ epsilon }) => epsilon[1] > 0), im > 0 && !transmission];
  const passesUnsolved = re > 0 && im === 0 && !transmission;
  const balance = 1 - leaving - (passesUnsolved ? taken?.[media.layers.length] ?? NaN : 0);
  const count = absorbs.filter(Boolean).length;
  const shares = absorbs.map((does, i) => !does ? 0 : taken?.[i] ?? (count === 1 ? balance : NaN));
  return {
    total: taken || count === 0 ? shares.reduce((sum, share) => sum + share) : balance,
    layers: shares.slice(0, -1),
    substrate: shares.at(-1)!,
    balance,
  };
}
