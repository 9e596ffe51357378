/** The processor's reference cases, at the same tolerances. */
import { testRayleighReferences } from "../../methods/references.ts";
import { testRigorousReferences } from "../../methods/rigorous/references.ts";
import { gpuTest } from "./device.ts";

testRayleighReferences(gpuTest, "gpu");
testRigorousReferences(gpuTest, "gpu");
