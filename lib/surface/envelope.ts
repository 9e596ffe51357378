import type { Spectrum } from "./spectrum.ts";
import { spectrumRms, withRms } from "./spectrum_measures.ts";

/** A spectrum that is nowhere below any of these. Of those with one shape, it has the highest. */
export function envelopeOf(spectra: Spectrum[]): Spectrum {
  const distinct = [...new Set(spectra)];
  if (distinct.length === 1) return distinct[0];
  const highest = new Map<string, { spectrum: Spectrum; rms: number }>();
  for (const spectrum of distinct) {
    const [rms, shape] = [spectrumRms(spectrum), JSON.stringify(withRms(spectrum, 1))];
    if (rms > (highest.get(shape)?.rms ?? 0)) highest.set(shape, { spectrum, rms });
  }
  const parts = Array.from(highest.values(), ({ spectrum }) => spectrum);
  return parts.length > 1 ? { kind: "sum", parts } : parts[0] ?? spectra[0];
}
