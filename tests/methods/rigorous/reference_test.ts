import { testRigorousReferences } from "./references.ts";

testRigorousReferences(Deno.test);
