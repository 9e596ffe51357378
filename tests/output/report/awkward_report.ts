/** A report of every kind of study, whose names and warnings would break a careless page. */
import { average, ensemble, speckle, steps } from "../../statistics/ensembles.ts";
import { reportStudy } from "../files.ts";

export const NAMES = [
  "<script>window.broken=1</script>",
  "=1+1",
  `javascript:"'#?%${"_long".repeat(20)}`,
];
export const WARNING = `<img src=x onerror="window.broken=1">`;

export const averages = [
  [{ ...steps(1.5, 1, 6), transmission: true, polarizations: ["left"] }, 6],
  [{ rms: 0.01 }, 4],
  [{ rms: 0.02 }, 4],
  [{}, 1],
  [{ rms: 0 }, 4],
].map(([options, count]) => {
  const study = ensemble(options);
  return average(study, speckle(study, count, 1, () => 0.1));
});

export function request() {
  const studies = [
    reportStudy(NAMES[0], 0),
    reportStudy(NAMES[1], 1, [5e-9, 1e-8]),
    reportStudy(NAMES[2], 3),
  ];
  studies[0].points[0].budget = {
    errors: { cutoff: 0.061, solver: 2e-5, size: null, sampling: 0.004 },
    drc: { cutoff: 0.09, solver: 3e-5, size: null, sampling: 0.2 },
    sizeStderr: null,
    notes: [],
    reciprocity: 0.05,
    energy: null,
  };
  studies[1].points[1].warnings = [WARNING];
  studies[1].points.unshift({ folder: "flat", values: [0], average: 4, warnings: [] });
  const figure = { kind: "figure", name: "cut", type: "in-plane", title: NAMES[0] };
  return {
    kind: "report",
    studies,
    figures: [{ figure, folder: "figures", averages: [0] }],
    claims: { glass: NAMES[0] },
    provenance: { Deno: "2.9.6", digest: "0123456789abcdef".repeat(4), [NAMES[0]]: WARNING },
  };
}
