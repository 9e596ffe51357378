/** What this process has used. Preloaded into a command, it prints that as the command exits. */
import process from "node:process";

export interface Usage {
  seconds: number;
  coreSeconds: number;
  megabytes: number;
}

export function usage(): Usage {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const coreSeconds = (userCPUTime + systemCPUTime) / 1e6;
  return { seconds: performance.now() / 1e3, coreSeconds, megabytes: maxRSS / 1e3 };
}

if (Deno.mainModule.endsWith("/cli/main.ts") && "onunload" in globalThis) {
  addEventListener("unload", () => console.log(JSON.stringify(usage())));
}
