/** What `solve` prints. */
import type { Order, SolveResult } from "../../methods/solve_surface.ts";
import { CHANNELS, type Resolution } from "../../optics/geometry/problem.ts";
import { describeResolution } from "../../output/common/resolution.ts";
import { describeAccuracy } from "../../output/fields/field_accuracy.ts";
import { wrongText } from "./known_wrong.ts";

export interface WrittenField {
  folder: string;
  files: string[];
  resolution?: Resolution;
}

/** None where nothing absorbs. The parts are listed where there are several. */
function absorptanceLines(
  { absorptance }: SolveResult,
  line: (name: string, powers: { p: number; s: number }) => string,
): string[] {
  const { p, s, layers = [], substrate, balance, from } = absorptance ?? {};
  if (!p || !s) return [];
  const parts = [["  in the film", layers[0]], ["  beneath it", substrate]] as const;
  return [
    line("Absorptance", { p, s }),
    ...parts.every(([, one]) => one?.p) ? parts.map(([name, one]) => line(name, one!)) : [],
    ...from === "fields" ? [line("1 − R − T", balance!)] : [],
  ];
}

/** The brightest orders that the plain output lists. */
const LISTED = 10;

function orderTable(name: string, orders: Order[]): string {
  const total = ({ efficiency }: Order): number =>
    Object.values(efficiency).reduce((a, b) => a + b);
  const rows = orders.toSorted((a, b) => total(b) - total(a)).slice(0, LISTED).map((order) => [
    order.order.join(", "),
    order.theta.toFixed(2),
    order.phi.toFixed(2),
    ...CHANNELS.map((channel) => order.efficiency[channel].toExponential(3)),
  ]);
  const title = orders.length > LISTED
    ? `The brightest ${LISTED} of ${orders.length} ${name} orders (--json lists all):`
    : `The ${name} orders:`;
  const lines = [["order", "theta", "phi", ...CHANNELS], ...rows]
    .map((cells) => cells.map((cell) => cell.padStart(11)).join(""));
  return ["", title, ...lines].join("\n");
}

export function describeSolve(result: SolveResult, field?: WrittenField): string {
  const { reflectance, reflected, transmittance, transmitted, modes, cutoff, residual } = result;
  const line = (name: string, { p, s }: { p: number; s: number }): string =>
    `${name.padEnd(15)}p ${p.toFixed(6)}   s ${s.toFixed(6)}`;
  return [
    ...result.known_wrong.length > 0 ? [wrongText(result.known_wrong), ""] : [],
    line("Reflectance", reflectance),
    ...transmittance
      ? [
        line("Transmittance", transmittance),
        line("R + T", { p: reflectance.p + transmittance.p, s: reflectance.s + transmittance.s }),
      ]
      : [],
    ...absorptanceLines(result, line),
    `${modes} modes, cutoff ${cutoff.toFixed(2)}, residual ${residual.toExponential(1)}`,
    `Method ${result.method}${result.choice ? `, since ${result.choice}` : ""}`,
    ...result.resolution ? [describeResolution(result.resolution)] : [],
    ...field
      ? [
        `The near field is in ${field.folder}: ${field.files.join(", ")}. ${
          describeAccuracy(field.resolution)
        }`,
      ]
      : [],
    orderTable("reflected", reflected),
    ...transmitted ? [orderTable("transmitted", transmitted)] : [],
  ].join("\n");
}
