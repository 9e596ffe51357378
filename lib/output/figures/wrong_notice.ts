/** What a figure says of results that are known to be wrong. */
import type { Judged } from "../common/checks.ts";

export const KNOWN_WRONG = "KNOWN TO BE WRONG";

/** Of the points that a figure's notice names. */
const MOST_NAMED = 3;

/** The paragraphs of a figure's notice, if it needs one. */
export function wrongNotice({ wrong }: Judged): string[] {
  return wrong.length === 0 ? [] : [KNOWN_WRONG, ...wrong.map(sentence)];
}

/** The same for a figure of many averages, whose wrong points are crossed out unless `marked` is "". */
export function seriesNotice(
  averages: Judged[],
  label: (index: number) => string,
  marked = ", marked ×",
): string[] {
  const wrong = [...averages.keys()].filter((n) => averages[n].wrong.length > 0);
  if (wrong.length === 0) return [];
  const more = wrong.length - MOST_NAMED;
  return [
    `${KNOWN_WRONG}: ${wrong.length} of ${averages.length} points${marked}`,
    ...wrong.slice(0, MOST_NAMED).map((n) => `${label(n)}: ${averages[n].wrong[0]}.`),
    ...more > 0 ? [`And ${more} more: each point's summary.json has its reasons.`] : [],
  ];
}

const sentence = (text: string): string => `${text.replace(/^[a-z]/, (a) => a.toUpperCase())}.`;
