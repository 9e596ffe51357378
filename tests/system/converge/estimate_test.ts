import assert from "node:assert/strict";
import { measureEnergyDefect, reciprocityDefect } from "../../../lib/converge/defects.ts";
import { measureDiscretization } from "../../../lib/converge/discretization.ts";
import { measureSampling, measureSize } from "../../../lib/converge/ensemble_errors.ts";
import { channelIndex } from "../../../lib/statistics/polarization.ts";
import { latticePower } from "../../statistics/ensembles.ts";
import { GLASS, projectOf, SILVER, withTrials } from "../../converge/studies.ts";

const FILM = { film: { epsilon: 2.25, thickness: "0.3 lambda" } };

/** The largest change in one surface's diffuse power, taken from the ensembles' own statistics. */
async function trueError(trials, point, finer) {
  const [rough, exact] = [await trials.average(point), await trials.average(finer)];
  return Math.max(
    ...["reflected", "transmitted"].filter((side) => exact[side]).flatMap((side) =>
      ["p", "s"].flatMap((incident) => {
        const [a, b] = [rough, exact].map((one) => [...one[side].offSpecular[incident]]);
        const mean = b.reduce((sum, value) => sum + value) / b.length;
        return a.map((value, n) => Math.abs(value - b[n]) / mean);
      })
    ),
  );
}

function assertTracks(estimate, truth, what) {
  assert.ok(estimate > 0.9 * truth && estimate < 1.6 * truth, `${what}: ${estimate}, ${truth}`);
}

Deno.test("the cutoff's estimated error tracks that against a much finer solve", async () => {
  const cases = [
    [SILVER, {}, [2, 3.1, 4]],
    [SILVER, FILM, [2, 3]],
    [GLASS, { transmission: true }, [1.8, 2.6]],
  ];
  for (const [base, changes, cutoffs] of cases) {
    using project = projectOf(base, {
      "surface.size": "2 lambda",
      "surface.points": 25,
      ...changes,
    });
    await withTrials(project, async (trials, pointOf) => {
      for (const cutoff of cutoffs) {
        const point = await pointOf(`cutoff=${cutoff}`);
        const found = await measureDiscretization(trials, point, 0.01);
        const truth = await trueError(trials, point, await pointOf("cutoff=13", "tolerance=1e-7"));
        assertTracks(found.cutoff.power, truth, `cutoff ${cutoff}`);
        assert.equal(found.status, truth > 0.01 ? "failed" : "passed");
      }
    });
  }
});

Deno.test("the solver's estimated error tracks that against dense LU in double precision", async () => {
  using project = projectOf(SILVER, { "surface.size": "2 lambda", "surface.points": 25 });
  await withTrials(project, async (trials, pointOf) => {
    for (const tolerance of [1e-2, 1e-3, 1e-4]) {
      const point = await pointOf(`tolerance=${tolerance}`);
      const { solver } = await measureDiscretization(trials, point, 0.01);
      const truth = await trueError(
        trials,
        point,
        await pointOf("method=dense", "tolerance=1e-10"),
      );
      assertTracks(solver.power, truth, `tolerance ${tolerance}`);
    }
  });
});

Deno.test("a loose solver fails by itself", async () => {
  using project = projectOf(GLASS, {
    "surface.size": "2 lambda",
    "surface.points": 25,
    cutoff: 6.3,
  });
  await withTrials(project, async (trials, pointOf) => {
    const found = await measureDiscretization(trials, await pointOf("tolerance=0.01"), 1e-4);
    assert.ok(found.cutoff.power < 1e-4 && found.solver.power > 1e-4);
    assert.equal(found.status, "failed");
  });
});

Deno.test("both defects vanish with the cutoff's error, at any angle and through a prism", async () => {
  const cases = [{}, { "incidence.theta": 0 }, { epsilon: 1, incident_epsilon: 2.25 }, FILM];
  for (const changes of cases) {
    const surface = { "surface.size": "2 lambda", "surface.points": 25, "surface.rms": "7 nm" };
    using project = projectOf(SILVER, { ...surface, ...changes });
    await withTrials(project, async (trials, pointOf) => {
      const defects = async (cutoff) => {
        const point = await pointOf(`cutoff=${cutoff}`, "tolerance=1e-6");
        const reciprocity = await reciprocityDefect(
          trials,
          point,
          await trials.solutions(point, 2),
        );
        return [reciprocity, await measureEnergyDefect(trials, point, 2)];
      };
      const [coarse, fine] = [await defects(1.7), await defects(8)];
      assert.ok(
        coarse[0] > 1e-3 && fine[0] > 0 && fine[0] < 1e-4,
        `reciprocity ${coarse}, ${fine}`,
      );
      assert.ok(coarse[1] > 1e-5 && fine[1] > 0 && fine[1] < 1e-5, `energy ${coarse}, ${fine}`);
    });
  }
});

Deno.test("the size error of weak roughness is the exact one of first-order theory", async () => {
  const surface = { "surface.rms": "0.05 nm", "surface.size": "1.5 lambda", "surface.points": 19 };
  using project = projectOf(GLASS, surface);
  await withTrials(project, async (trials, pointOf) => {
    const found = await measureSize(trials, await pointOf());
    const [small, large] = [
      await pointOf(),
      await pointOf("surface.size=3 lambda", "surface.points=37"),
    ];
    const [exact] = [channelIndex("p", "all"), channelIndex("s", "all")]
      .map((channel) => 1 - latticePower(small, channel) / latticePower(large, channel))
      .sort((a, b) => Math.abs(b) - Math.abs(a));
    assert.equal((await measureSize(trials, await pointOf("method=first-order"))).power, 0);
    // The control variate leaves only the noise of the specular direction's sample mean.
    assert.ok(Math.abs(exact) > 3 * found.stderr);
    assert.ok(Math.abs(found.power - exact) < 2 * found.stderr);
  });
});

Deno.test("the sampling error predicts that of the whole study", async () => {
  using project = projectOf(GLASS, { "surface.size": "2 lambda", "surface.points": 25 });
  await withTrials(project, async (trials, pointOf) => {
    const point = await pointOf("realizations=256");
    const { power, drc } = await measureSampling(trials, point);
    const { reflected, channels } = await trials.average(point);
    const truth = Math.max(...["p_to_all", "s_to_all"].map((name) => {
      const { value, stderr } = reflected.power[channels.indexOf(name)].incoherent;
      return stderr / value;
    }));
    assert.ok(Math.abs(power / truth - 1) < 0.4, `${power}, ${truth}`);
    assert.ok(Math.abs(16 * drc - 1) < 0.3, "speckle has unit contrast");
    const grown = await measureSampling(trials, await pointOf("precision=5%"));
    assert.ok(grown.drc <= 0.05 && grown.drc > 0.045 && grown.realizations % 32 === 0);
  });
});
