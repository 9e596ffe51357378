/** What an entry of `figures` asks for in vain. Pipelines that do so still run. */
import type { FigureRequest } from "../../output/common/request.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import type { Pipeline } from "../load/load.ts";
import type { ResolvedStudy } from "../resolve/point.ts";

type Key = "side" | "scale" | "overlay";

const IGNORED: Partial<Record<FigureRequest["type"], Key[]>> = {
  geometry: ["side", "scale", "overlay"],
  energy: ["side", "scale", "overlay"],
  "near-specular": ["scale", "overlay"],
  maps: ["overlay"],
  mueller: ["overlay"],
  orders: ["overlay"],
};

/** Each with its place, for the figures whose studies are all selected. */
export function figureWarnings(
  { figures, document }: Pipeline,
  studies: ResolvedStudy[],
): string[] {
  return Object.entries(figures).flatMap(([name, figure]) => {
    const { type, study: names = [] } = figure;
    const drawn = names.map((one) => studies.find((study) => study.name === one));
    if (drawn.includes(undefined)) return [];
    const points = drawn.flatMap((study) => study!.points);
    const at = (key: string, cause: string) =>
      `${document.locate(["figures", name, key])}: figure ${name}: ${cause}`;

    const isLines = type === "mueller" &&
      points.some(({ problem }) => isOneDimensional(problem.size));
    const scale = isLines || type === "near-specular" ? "log" : "linear";
    const asDrawn = { side: "reflected", scale, overlay: false };
    const ignored = [...IGNORED[type] ?? [], ...isLines ? ["scale" as const] : []]
      .filter((key) => (figure[key] ?? asDrawn[key]) !== asDrawn[key]);
    const unsolved = type === "energy" && points.find(({ realizations }) => realizations === 0);
    return [
      ...ignored.map((key) =>
        at(key, `${key} is not used by the type ${type}${isLines ? " on a profile" : ""}`)
      ),
      ...unsolved
        ? [
          at(
            "study",
            `${unsolved.label} is left out: first-order theory gives no total reflectance`,
          ),
        ]
        : [],
    ];
  });
}
