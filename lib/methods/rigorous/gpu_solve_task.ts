import { roundToTolerance } from "../common/round.ts";
import { solveTask } from "../common/tasks.ts";
import { solve } from "./gpu_steps.ts";

export default solveTask(solve, roundToTolerance);
