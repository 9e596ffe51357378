/** Columns that follow from other columns, and so would count one measurement twice. */
import type { Reading } from "../../formats/scatter/measured.ts";

/** Each channel as a share of the sum of others. */
const SUMS: [channel: string, share: number, parts: string[]][] = [
  ["p_to_all", 1, ["p_to_p", "p_to_s"]],
  ["s_to_all", 1, ["s_to_p", "s_to_s"]],
  ["unpolarized_to_p", 0.5, ["p_to_p", "s_to_p"]],
  ["unpolarized_to_s", 0.5, ["p_to_s", "s_to_s"]],
  ["unpolarized_to_all", 1, ["unpolarized_to_p", "unpolarized_to_s"]],
  ["unpolarized_to_all", 0.5, ["p_to_all", "s_to_all"]],
  ["unpolarized_to_all", 0.5, ["p_to_p", "p_to_s", "s_to_p", "s_to_s"]],
];
/** As far as rounding to three digits can part them. */
const ROUNDED = 0.01;

/** The channels that, in every row, are the sum or the mean of others. */
export function derivedChannels(readings: Reading[]): string[] {
  const rows = Array.from(
    Map.groupBy(readings, ({ line, side }) => `${line} ${side}`).values(),
    (row) => new Map(row.map(({ channel, value }) => [channel, value])),
  );
  const derived = SUMS.filter(([channel, share, parts]) => {
    const having = rows.filter((row) => row.has(channel));
    return having.length > 0 && having.every((row) => {
      const sum = share * parts.reduce((sum, part) => sum + (row.get(part) ?? NaN), 0);
      return Math.abs(row.get(channel)! - sum) <= ROUNDED * Math.abs(sum);
    });
  });
  return [...new Set(derived.map(([channel]) => channel))];
}
