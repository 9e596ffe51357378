/** What each column of a table of measured scatter holds, from its heading. */
import { InputError } from "../../base/input_error.ts";
import { plainText } from "../../base/numbers.ts";
import { parseAngle } from "../../base/ratios.ts";
import { nearest } from "../../base/suggest.ts";
import { quote } from "../../base/text.ts";
import { LENGTH_UNITS, lengthUnit } from "../../base/units.ts";
import type { Side } from "../../optics/geometry/problem.ts";

/**
 * Headings are matched in lower case, with Greek letters spelled out and only letters and digits.
 */
const PLACES = {
  theta: /^(theta(s|r|scat|scatter|out)?|(scatter(ing|ed)?|detector|receiver|polar)?angle)$/,
  phi: /^(phi(s|r|scat|scatter|out)?|(scatter(ing)?)?azimuth(angle)?)$/,
  theta0: /^(theta(0|i|in|inc)|aoi|inciden(ce|t)(angle|theta)?|angleofincidence)$/,
  phi0: /^(phi(0|i|in|inc)|incidencephi)$/,
  wavelength: /^(wavelength|lambda|wl)$/,
  aperture: /^(aperture|halfangle)$/,
  // These two are 1 or 0, as in directions.csv.
  transmitted: /^transmitted$/,
  back_face: /^backface$/,
} as const;

export type Place = keyof typeof PLACES;

const GREEK: Record<string, string> = { θ: "theta", φ: "phi", λ: "lambda", σ: "sigma", "±": "err" };
const ERROR =
  "(?:std?err(?:or)?|standarderror|err(?:or)?|sigma|uncertainty|unc|std?(?:dev)?|sd|standarddeviation)";
const QUANTITY = "(?:b[rst]df|ars|d[rt]c)";
const CHANNEL = "(?:(p|s|unpolari[sz]ed)to(p|s|all)|(pp|ss))";
const VALUE = new RegExp(`^(${ERROR})?(${QUANTITY})?${CHANNEL}?(${ERROR})?$`);
/** These are the power per steradian: the BSDF times cos θ. */
const TIMES_COSINE = /^(ars|d[rt]c)$/;
const SIDES: Record<string, Side> = {
  brdf: "reflected",
  drc: "reflected",
  btdf: "transmitted",
  dtc: "transmitted",
};
const PER_STERADIAN = /^(|1?\/(sr|ster(ad(ian)?)?)|sr\^?[({]?-1[)}]?|persr)$/;
/** Columns of the project's own tables that repeat the angles. */
const REDUNDANT = /^q[12]?$/;
const UNPOLARIZED = "unpolarized_to_all";

export interface ValueColumn {
  column: number;
  channel: string;
  side?: Side;
  timesCosine: boolean;
  /** Its errors, which may be percentages. */
  error?: { column: number; isPercent: boolean };
}

export interface ScatterColumns {
  /** `scale` gives degrees, or metres. A wavelength without a unit has none. */
  places: Partial<Record<Place, { column: number; scale?: number }>>;
  values: ValueColumn[];
  warnings: string[];
}

/** `Theta_s (deg)`, `theta [°]`, `BRDF / sr^-1`, `theta_deg` or `wavelength in nm`. */
function split(heading: string): { label: string; unit: string } {
  const plain = plainText(heading.slice(0, 200)).replace(/\+\/?-/, "±");
  // A percent sign may stand anywhere, as in "% error".
  const text = /^[^[(]*%[^[(]*$/.test(plain) ? `${plain.replace("%", "")} (%)` : plain;
  const match = /^(.*?)\s*[[(](.*)[\])]$/.exec(text) ??
    /^(.*?)[\s_]+(?:in\s+)?(1\/sr|sr\^?-1|per[\s_]sr|deg(?:rees?)?|rad|°|%|[mnuμ]?m)$/.exec(text) ??
    /^(.*?)\s*[,/]\s*(.+)$/.exec(text);
  const label = (match?.[1] ?? text).replace(/[θφλσ±]/g, (letter) => GREEK[letter]);
  // A minus, a root or a modulus makes it another quantity.
  return {
    label: label.replace(/(?!^-|[√|])[^\p{L}\d]/gu, ""),
    unit: match?.[2].replace(/[\s_]/g, "") ?? "",
  };
}

/** @throws {InputError} if the angles or the values are missing, repeated or in an unknown unit. */
export function scatterColumns(headings: string[], name: string): ScatterColumns {
  const refuse = (cause: string): never => {
    throw new InputError(`${name}: ${cause}`);
  };
  const places: ScatterColumns["places"] = {};
  const found: (ValueColumn & { quantity: string; isError: boolean; isPercent: boolean })[] = [];
  const unused: number[] = [];
  const twice = (a: number, b: number) =>
    refuse(`the columns ${quote(headings[a])} and ${quote(headings[b])} hold the same; keep one`);
  for (const [column, heading] of headings.entries()) {
    const { label, unit } = split(heading);
    const place = (Object.keys(PLACES) as Place[]).find((one) => PLACES[one].test(label));
    const match = label === "" ? null : VALUE.exec(label);
    if (place) {
      if (places[place]) twice(places[place].column, column);
      const isLength = place === "wavelength";
      const scale = isLength ? lengthUnit(unit) : parseAngle(`1 ${unit}`);
      if (scale === undefined && unit !== "") {
        const units = isLength ? LENGTH_UNITS : "deg or rad";
        refuse(`the column ${quote(heading)} has an unknown unit: use ${units}`);
      }
      places[place] = { column, scale };
    } else if (match) {
      const [, before, quantity = "", incident, scattered, pair, after] = match;
      const isError = Boolean(before ?? after);
      const isPercent = isError && unit === "%";
      if (!isPercent && !PER_STERADIAN.test(unit)) {
        refuse(`the column ${quote(heading)} is in ${quote(unit)}: give its values in 1/sr`);
      }
      const channel = pair
        ? `${pair[0]}_to_${pair[1]}`
        : incident
        ? `${incident.replace("ised", "ized")}_to_${scattered}`
        : "";
      const [side, timesCosine] = [SIDES[quantity], TIMES_COSINE.test(quantity)];
      found.push({ column, channel, side, timesCosine, quantity, isError, isPercent });
    } else if (!REDUNDANT.test(label)) unused.push(column);
  }
  const listed = headings.length === 0
    ? "found no headings above the numbers"
    : `the headings are ${headings.slice(0, 12).map(quote).join(", ")}`;
  if (!places.theta) refuse(`no column is headed "theta", the angle from the normal; ${listed}`);

  // In in_plane.csv the columns that name no quantity hold the DRC.
  const isMixed = found.some(({ quantity, channel }) => quantity && channel);
  const isAside = ({ quantity, channel }: typeof found[number]) =>
    isMixed && !quantity && !!channel;
  unused.push(...found.filter(isAside).map(({ column }) => column));
  const kept = found.filter((one) => !isAside(one));
  const values = kept.filter(({ isError }) => !isError);
  if (values.length === 0) {
    refuse(`no column is headed "brdf", or with a channel such as "s_to_all"; ${listed}`);
  }
  for (const { column, channel, quantity, isPercent } of kept.filter(({ isError }) => isError)) {
    const owners = values.filter((one) =>
      (!channel || channel === one.channel) && (!quantity || quantity === one.quantity)
    );
    // A bare "error" belongs to the column on its left.
    const owner = owners.length === 1 ? owners[0] : owners.find((one) => one.column === column - 1);
    const isShared = owners.length > 1 && column > owners.at(-1)!.column && !owners[0].error;
    if (!owner || isShared) {
      refuse(
        `cannot tell whose errors ${quote(headings[column])} holds: head it as its values' ` +
          `column, with _stderr added`,
      );
    }
    if (owner!.error) twice(owner!.error.column, column);
    owner!.error = { column, isPercent };
  }

  const warnings: string[] = [];
  for (const value of values) {
    if (!value.channel) {
      warnings.push(
        `${quote(headings[value.column])} names no polarization, so it is taken as ` +
          `${UNPOLARIZED}; for polarized light head it like s_to_all`,
      );
    }
    value.channel ||= UNPOLARIZED;
    const first = values.find(({ channel, side }) =>
      channel === value.channel && side === value.side
    );
    if (first !== value) twice(first!.column, value.column);
  }
  if (/^q1,q2,theta,phi,p_to_(p,p_to_s,s_to_p,s_to_s,p_to_p_stderr|all),/.test(headings.join())) {
    refuse("these are the headings of a run's table of the DRC: give its brdf.csv");
  }
  if (unused.length > 0) warnings.push(unusedWarning(unused.map((column) => headings[column])));
  return { places, values, warnings };
}

const KNOWN = [...Object.keys(PLACES), "brdf", "stderr", "p_to_all", "s_to_all", UNPOLARIZED];
const MOST_NAMED = 8;

function unusedWarning(headings: string[]): string {
  const named = headings.slice(0, MOST_NAMED).map((heading) => {
    const likely = nearest(split(heading).label, KNOWN);
    return quote(heading) + (likely ? ` (did you mean "${likely}"?)` : "");
  });
  const more = headings.length > MOST_NAMED ? ` and ${headings.length - MOST_NAMED} more` : "";
  return `${headings.length > 1 ? "these columns are" : "this column is"} not used: ` +
    named.join(", ") + more;
}
