/** directions.csv: the BRDF at the detectors that a study lists. */
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { CHANNELS } from "../../optics/geometry/problem.ts";
import type { Average, Field } from "../../statistics/ensemble.ts";

const DIGITS = { value: 8, stderr: 5 };
const USUAL = [...CHANNELS, "unpolarized_to_all"];

/** The columns of brdf.csv, then those of any further polarizations, and then the side. */
export function directionsTable({ ensemble, channels }: Average, field: Field): string {
  const { directions = [], problem: { transmission } } = ensemble;
  const hasBackFace = directions.some(({ inAir }) => inAir);
  const further = channels.filter((name) => !/^(p|s|unpolarized)_to_/.test(name));
  const columns = [USUAL, further].flatMap((names) =>
    (["value", "stderr"] as const).flatMap((part) =>
      names.map((name) => ({
        name: part === "value" ? name : `${name}_stderr`,
        values: field[part][channels.indexOf(name)],
        digits: DIGITS[part],
      }))
    )
  );
  return formatCsv(
    [
      "theta",
      "phi",
      "aperture",
      ...columns.map(({ name }) => name),
      ...transmission ? ["transmitted"] : [],
      ...hasBackFace ? ["back_face"] : [],
    ],
    directions.map(({ theta, phi, aperture, side, inAir = false }, row) => [
      theta,
      phi,
      aperture,
      ...columns.map(({ values, digits }) => significant(values[row], digits)),
      ...transmission ? [Number(side === "transmitted")] : [],
      ...hasBackFace ? [Number(inAir)] : [],
    ]),
  );
}
