/** What all angles on one lattice share. A pipeline runs each method's own variant of this task. */
import { methodOf } from "../lib/methods/choose_method.ts";
import { assembleTask } from "../lib/methods/common/tasks.ts";

export default assembleTask((setup, offset, solver, profile, context) =>
  methodOf(solver).assemble(setup, offset, solver, profile, context)
);
