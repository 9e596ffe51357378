import { testRayleighReferences } from "./references.ts";

testRayleighReferences(Deno.test);
