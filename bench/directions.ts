/**
 * The cost and the honesty of an ensemble's `directions`.
 *
 *     deno run -A bench/directions.ts cost       # core-seconds to 1% on the paper's silver
 *     deno run -A bench/directions.ts coverage   # 95% intervals of 60 small runs, against a long one
 */
import { toDegrees, toRadians } from "../lib/numerics/angles.ts";
import * as math from "../lib/numerics/math.ts";
import { fast } from "../lib/methods/fast/method.ts";
import { directions, isSpecular } from "../lib/optics/geometry/directions.ts";
import { CHANNELS } from "../lib/optics/geometry/problem.ts";
import { type Block, sumBlock } from "../lib/statistics/block.ts";
import { estimateDetectors } from "../lib/statistics/detectors/estimate_detectors.ts";
import { BLOCK_REALIZATIONS, type Detector, type Ensemble } from "../lib/statistics/ensemble.ts";
import { foldBlocks } from "../lib/statistics/fold.ts";
import { type Case, paperCase, realize } from "./realization.ts";
import { printTable } from "./table.ts";
import { usage } from "./usage.ts";

const NAMES = [...CHANNELS, "p_to_all", "s_to_all", "unpolarized_to_all"];
const [COST_BLOCKS, SHORT_RUNS, LONG_BLOCKS] = [5, 60, 120];
const GOLDEN_ANGLE = 137.50776;
const origin = { solver: fast.configure({}), seed: 1 };

/** Spread evenly in solid angle, as far out as a 5° aperture is whole. */
function hemisphere(count: number, aperture: number): Detector[] {
  return Array.from({ length: count }, (_, i) => ({
    side: "reflected",
    theta: toDegrees(math.acos(1 - (i + 0.5) / count * (1 - math.cos(toRadians(85))))),
    phi: i * GOLDEN_ANGLE % 360,
    aperture,
  }));
}

const ensembleOf = ({ problem, surface }: Case): Ensemble => (
  { problem, surface, estimator: "mean", polarizations: [], cones: [] }
);

/** No two blocks share any noise, so each stands for a seed of its own. */
async function block(study: Case, index: number): Promise<Block> {
  const solutions = [];
  for (let n = 0; n < BLOCK_REALIZATIONS; n++) {
    solutions.push((await realize(study, index * BLOCK_REALIZATIONS + n)).solution);
  }
  return sumBlock(ensembleOf(study), solutions);
}

const rms = (values: number[]) =>
  Math.sqrt(values.reduce((sum, one) => sum + one * one, 0) / values.length);

async function cost(): Promise<void> {
  const [study, detectors] = [paperCase({ material: "silver" }), hemisphere(250, 5)];
  const [blocks, rows]: [Block[], number[][]] = [[], []];
  let estimating = 0;
  for (let index = 0; index < COST_BLOCKS; index++) {
    blocks.push(await block(study, index));
    const before = usage().coreSeconds;
    const average = foldBlocks(ensembleOf(study), origin, blocks);
    const { value, stderr } = estimateDetectors(average, detectors);
    const errors = NAMES.map((name) => average.channels.indexOf(name))
      .map((channel) => 100 * rms(detectors.map((_, i) => stderr[channel][i] / value[channel][i])));
    const after = usage().coreSeconds;
    rows.push([average.realizations, after - estimating, after - before, ...errors]);
    estimating += after - before;
  }
  printTable(
    "The paper's silver through 250 apertures of 5°: rms relative error in percent",
    ["Realizations", "Core-seconds", "Of them, estimating", ...NAMES],
    rows,
  );
}

async function coverage(): Promise<void> {
  const study = paperCase({ material: "silver", points: 57, size: 4.5 });
  const blocks: Block[] = [];
  for (let index = 0; index < SHORT_RUNS + LONG_BLOCKS; index++) {
    blocks.push(await block(study, index));
  }
  const fold = (part: Block[]) => foldBlocks(ensembleOf(study), origin, part);
  const [short, long] = [
    blocks.slice(0, SHORT_RUNS).map((one) => fold([one])),
    fold(blocks.slice(SHORT_RUNS)),
  ];
  const modes = directions(study.problem, "reflected").flatMap((mode, place) =>
    isSpecular(mode) ? [] : [{ ...mode, place }]
  );
  const atModes = modes.map(({ theta, phi }): Detector => ({
    side: "reflected",
    theta,
    phi,
    aperture: 0,
  }));
  const plain = (rows: Float64Array[]) =>
    rows.map((row) =>
      Float64Array.from(modes, ({ theta, place }) => row[place] / math.cos(toRadians(theta)))
    );
  const sets = [
    ...[5, 0, 25].map((aperture) => {
      const detectors = hemisphere(aperture > 5 ? 12 : 60, aperture);
      return {
        name: aperture ? `${aperture}° apertures` : "Points",
        detectors,
        truth: estimateDetectors(long, detectors).value,
      };
    }),
    {
      name: "Modes, against their plain means",
      detectors: atModes,
      truth: plain(long.reflected.diffuse.value),
    },
  ];
  const rows = sets.map(({ name, detectors, truth }) => {
    const runs = short.map((average) => estimateDetectors(average, detectors));
    const shares = NAMES.map((one) => long.channels.indexOf(one)).map((channel) => {
      const inside = runs.flatMap(({ value, stderr }) =>
        detectors.filter((_, i) =>
          Math.abs(value[channel][i] - truth[channel][i]) < 1.96 * stderr[channel][i]
        )
      );
      return 100 * inside.length / (runs.length * detectors.length);
    });
    return [name, ...shares];
  });
  printTable(
    `Silver at 4.5λ: percent of ${SHORT_RUNS} runs of ${BLOCK_REALIZATIONS} within 1.96 errors of a run of ${long.realizations}`,
    ["Detectors", ...NAMES],
    rows,
  );
}

const PARTS: Record<string, () => Promise<void>> = { cost, coverage };
const asked = Deno.args.length > 0 ? Deno.args : Object.keys(PARTS);
if (!asked.every((name) => Object.hasOwn(PARTS, name))) {
  console.error("usage: directions.ts [cost|coverage]…");
  Deno.exit(2);
}
for (const name of asked) await PARTS[name]();
