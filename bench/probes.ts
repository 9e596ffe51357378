/** Measurements that each need a fresh process, for its peak memory or for OpenBLAS's settings. */
import { lapackFactorize, lapackName } from "../lib/numerics/linear/lapack.ts";
import { factorize } from "../lib/numerics/linear/lu.ts";
import { denseMatrix } from "../lib/methods/dense/dense.ts";
import { anchor, lattice } from "../lib/optics/geometry/lattice.ts";
import { fromFileUrl } from "../lib/base/path.ts";
import { profileOf } from "../lib/surface/moments.ts";
import { type Case, paperCase, prepare, realize, type Recipe } from "./realization.ts";
import { type Usage, usage } from "./usage.ts";
import { fast } from "../lib/methods/fast/method.ts";
import { rigorous } from "../lib/methods/rigorous/method.ts";

const coreSeconds = (): number => usage().coreSeconds;

const unknownsOf = ({ setup, problem }: Case): number =>
  2 * lattice(setup, anchor(problem).offset).count;

const METHODS = { fast, rigorous };
const TURNS = 3;

const PROBES = {
  /** Means over `count` realizations, after `warmUp` others. */
  async solves({ count, warmUp, ...recipe }: Recipe & { count: number; warmUp: number }) {
    const problemCase = paperCase(recipe);
    for (let i = 0; i < warmUp; i++) await realize(problemCase, count + i);
    const mean = { setUp: 0, solve: 0, iterations: 0 };
    const start = coreSeconds();
    for (let i = 0; i < count; i++) {
      const { setUp, solve, solution } = await realize(problemCase, i);
      mean.setUp += setUp / count;
      mean.solve += solve / count;
      mean.iterations += solution.iterations / 2 / count;
    }
    return {
      ...mean,
      unknowns: unknownsOf(problemCase),
      coreSeconds: (coreSeconds() - start) / count,
      megabytes: usage().megabytes,
    };
  },

  /** One surface on one core and on two, in turns: the least seconds of each, and the first's memory. */
  async cores({ method, ...recipe }: Recipe & { method: keyof typeof METHODS }) {
    const [problemCase, solver] = [paperCase(recipe), METHODS[method].configure({})];
    const seconds = [Infinity, Infinity];
    let [iterations, megabytes] = [0, 0];
    for (let turn = 0; turn < TURNS; turn++) {
      for (const cores of [1, 2]) {
        const { setUp, solve, solution } = await realize(problemCase, 0, { cores, solver });
        seconds[cores - 1] = Math.min(seconds[cores - 1], setUp + solve);
        iterations = solution.iterations / 2;
        megabytes ||= usage().megabytes;
      }
    }
    return { seconds, iterations, megabytes, unknowns: unknownsOf(problemCase) };
  },

  /** The dense method's single-precision LU of silver's matrix, timed apart from filling it. */
  async dense({ points, portable }: { points: number; portable: boolean }) {
    const problemCase = paperCase({ material: "silver", points });
    const { surface, moments } = await prepare(problemCase, 0);
    const { setup, problem } = problemCase;
    const start = performance.now();
    const system = { setup, offset: anchor(problem).offset, profile: profileOf(surface, moments) };
    const { all, column } = denseMatrix({ ...system, side: "reflected" }, 1e-4);
    let filled = { time: 0, coreSeconds: 0 };
    (portable ? factorize : lapackFactorize)(all.length, "single", (j, into) => {
      column(j, into);
      if (j === all.length - 1) filled = { time: performance.now(), coreSeconds: coreSeconds() };
    });
    return {
      unknowns: all.length,
      setUp: (filled.time - start) / 1e3,
      solve: (performance.now() - filled.time) / 1e3,
      coreSeconds: coreSeconds() - filled.coreSeconds,
    };
  },

  /** OpenBLAS's own cgetrf, which only a main thread has the stack for, on a random matrix. */
  cgetrf({ unknowns }: { unknowns: number }) {
    const cgetrf_ = {
      parameters: ["buffer", "buffer", "buffer", "buffer", "buffer", "buffer"],
      result: "void",
    } as const;
    const { symbols } = Deno.dlopen("libopenblas.so.0", { cgetrf_ });
    const matrix = new Float32Array(2 * unknowns ** 2).map(() => Math.random() - 0.5);
    const [n, start] = [Int32Array.of(unknowns), coreSeconds()];
    symbols.cgetrf_(n, n, matrix, n, new Int32Array(unknowns), new Int32Array(1));
    return { unknowns, coreSeconds: coreSeconds() - start, library: lapackName() };
  },
};

type Probes = typeof PROBES;
type Environment = Record<string, string | null>;

const pathOf = (file: string): string => fromFileUrl(new URL(file, import.meta.url));

/** The last line that a Deno program prints, as JSON. In `env`, null removes a variable. */
export async function lastLine<T>(args: string[], env: Environment = {}): Promise<T> {
  const variables = Object.entries({ ...Deno.env.toObject(), ...env });
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", ...args],
    clearEnv: true,
    env: Object.fromEntries(
      variables.filter((entry): entry is [string, string] => entry[1] !== null),
    ),
  }).output();
  if (!success) throw new Error(`${args.join(" ")} failed: ${new TextDecoder().decode(stderr)}`);
  return JSON.parse(new TextDecoder().decode(stdout).trim().split("\n").at(-1)!);
}

export function probe<Name extends keyof Probes>(
  name: Name,
  request: Parameters<Probes[Name]>[0],
  env?: Environment,
): Promise<Awaited<ReturnType<Probes[Name]>>> {
  return lastLine([pathOf("probes.ts"), name, JSON.stringify(request)], env);
}

/** What `roughlight run` of the paper's pipeline uses. */
export function probeRun(flags: string[]): Promise<Usage> {
  const command = [pathOf("../lib/cli/main.ts"), "run", pathOf("../pipeline.yaml"), ...flags];
  return lastLine(["--preload", pathOf("usage.ts"), ...command]);
}

if (import.meta.main) {
  console.log(JSON.stringify(await PROBES[Deno.args[0] as keyof Probes](JSON.parse(Deno.args[1]))));
}
