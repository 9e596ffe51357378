/** The rigorous method against other programs, and against published tables. */
import assert from "node:assert";
import { solveSurface } from "../../../lib/solver.ts";
import { near, reference, sampled } from "../../optics/cases.ts";
import { efficiencyError, STEEP } from "./steep.ts";

/** The power in an order, for light with these real amplitudes of p and s. */
function powerFor({ amplitude, efficiency }, { p, s }) {
  const flux = efficiency.s_to_s / (amplitude.s_to_s[0] ** 2 + amplitude.s_to_s[1] ** 2);
  const parts = ["p", "s"].flatMap((to) =>
    [0, 1].map((i) => p * amplitude[`p_to_${to}`][i] + s * amplitude[`s_to_${to}`][i])
  );
  return flux * Math.hypot(...parts) ** 2;
}

/** Declares the tests through `test`. */
export function testRigorousReferences(test, backend = "cpu") {
  for (const expected of STEEP) {
    test(`${expected.name} is within 1% by default, and within its own estimate`, async () => {
      const result = await solveSurface(expected.surface, { ...expected.options, backend });
      assert.strictEqual(result.method, expected.name === "gentle_glass" ? "fast" : "rigorous");
      const claimed = result.resolution?.error ?? 0.01;
      assert(claimed <= 0.01);
      near(efficiencyError(result, expected), 0, claimed);
      assert.deepStrictEqual(result.warnings, []);
    });
  }

  for (const file of ["gratings", "steep_gratings", "published_gratings"]) {
    for (const expected of reference(`${file}.json`).cases) {
      test(`${expected.name} matches ${file}.json`, async () => {
        const { period, h, film, eps_substrate: epsilon, uncertainty } = expected;
        const wave = (x) => h * Math.cos(2 * Math.PI * x);
        // A strip far narrower than the wavelength has one line of modes.
        const surface = expected.profile === "crossed"
          ? sampled(period, 8, (x, y) => (wave(x) + wave(y)) / 2)
          : sampled([period, 0.01], [8, 1], wave);
        const bottom = film?.conformal ? 0 : undefined;
        const result = await solveSurface(surface, {
          wavelength: 1,
          epsilon: typeof epsilon === "string" ? "pec" : epsilon,
          layers: film ? [{ epsilon: film.eps, thickness: film.mean_thickness, bottom }] : [],
          theta: expected.theta0_deg,
          phi: expected.phi0_deg,
          transmission: Boolean(expected.transmitted),
          method: "rigorous",
          backend,
          tolerance: 1e-9,
        });
        let compared = 0;
        for (const side of ["reflected", "transmitted"]) {
          for (const { order, efficiency } of expected[side] ?? []) {
            const got = result[side].find((found) => String(found.order) === String(order));
            for (const [channel, value] of Object.entries(efficiency)) {
              if (value === null) continue;
              const [incident] = channel.split("_to_");
              const jones = expected.incident_jones?.[incident];
              const within = (uncertainty[incident] ?? uncertainty[`${incident}_incident`]) + 5e-6;
              const found = jones ? powerFor(got, jones) : got.efficiency[channel];
              near(found, value, within, `${side} ${order} ${channel}`);
              compared++;
            }
          }
        }
        assert(compared >= 2);
      });
    }
  }
}
