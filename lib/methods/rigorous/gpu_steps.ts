/** The rigorous method's `solve`, on a GPU. */
import { answerLater } from "../../numerics/answer.ts";
import { solveSlabsOnGpu } from "../../numerics/gpu/slabs/solve_on_gpu.ts";
import type { Solve } from "../common/method.ts";
import type { Rigorous } from "./refine.ts";
import { solveWork } from "./steps.ts";

export const solve: Solve<Rigorous, object> = (problem, solver, profile, _, context) =>
  answerLater(solveWork(problem, solver, profile, context), solveSlabsOnGpu);
