/** What `inspect` says of a table of a spectrum, and of the spectrum behind a profile. */
import { formatLength } from "../../base/lengths.ts";
import type { Pair } from "../../numerics/complex.ts";
import { type Estimate, periods } from "../../scan/profile/isotropic_spectrum.ts";
import type { TableSpectrum } from "../../scan/profile/table_spectrum.ts";
import { profileWarnings } from "../../study/resolve/surface/profile_warnings.ts";
import { spectrumRms } from "../../surface/spectrum_measures.ts";

export function describeSpectrum({ spectrum, estimate }: TableSpectrum, wavelength?: number) {
  const rms = spectrumRms(spectrum);
  const cycles = (q: readonly number[]) => q.map((value) => value / (2 * Math.PI));
  const band: Pair = estimate?.measured ?? [spectrum.q.find((q) => q > 0)!, spectrum.q.at(-1)!];
  const lines: [string, string][] = [
    ["spectrum", `rms ${formatLength(rms)}, from periods of ${periods(band)}`],
    ...estimate ? [usableLine(estimate)] : [],
  ];
  const json = {
    rms,
    isotropy_assumed: estimate !== undefined,
    usable_band: estimate?.usable ? cycles(estimate.usable) : null,
    frequency: cycles(spectrum.q),
    power: spectrum.power,
  };
  return { json, lines, warnings: estimate ? profileWarnings(estimate, wavelength) : [] };
}

function usableLine({ usable }: Estimate): [string, string] {
  return ["usable band", `${usable ? `periods of ${periods(usable)}` : "none"}, if isotropic`];
}
