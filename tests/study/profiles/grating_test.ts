/** Gratings that a study states by their period and depth. */
import assert from "node:assert/strict";
import { near, reference } from "../../optics/cases.ts";
import { plot } from "../../output/files.ts";
import { averageOf, resultsOf, studyPoints } from "../solve_point.ts";

const um = (length) => `${length} um`;

function studyOf({ period, h, film, eps_substrate: epsilon, ...expected }) {
  const jones = expected.incident_jones?.E_along_grooves;
  const bottom = film?.conformal ? "same" : "flat";
  return {
    wavelength: "1 um",
    epsilon: typeof epsilon === "string" ? "pec" : epsilon,
    ...film && { film: { epsilon: film.eps, thickness: um(film.mean_thickness), bottom } },
    surface: { grating: "sinusoid", period: um(period), amplitude: um(h) },
    incidence: { theta: expected.theta0_deg, phi: expected.phi0_deg },
    transmission: Boolean(expected.transmitted),
    ...jones && { polarizations: [Math.atan2(jones.s, jones.p) * 180 / Math.PI] },
  };
}

/** Visits each efficiency that a case lists, with the study's and the case's uncertainty. */
function compare(expected, orders, visit) {
  const linear = Object.keys(orders[0]).find((name) => name.startsWith("linear"));
  for (const side of ["reflected", "transmitted"]) {
    for (const { order, efficiency } of expected[side] ?? []) {
      const row = orders.find((one) => one.side === side && one.order === order[0]);
      for (const [channel, value] of Object.entries(efficiency)) {
        const [incident] = channel.split("_to_");
        const { uncertainty: { [incident]: own, [`${incident}_incident`]: usual } } = expected;
        if (value !== null) visit(row[linear ?? channel], value, own ?? usual);
      }
    }
  }
}

for (const file of ["gratings", "steep_gratings", "published_gratings"]) {
  const cases = reference(`${file}.json`).cases
    .filter(({ profile }) => profile !== "crossed");

  Deno.test(`orders.csv matches ${file}.json, converged and by default`, async () => {
    for (const expected of cases) {
      const study = studyOf(expected);
      const exact = await resultsOf({ ...study, method: "rigorous", tolerance: 1e-9 });
      const orders = exact.table("orders");
      compare(
        expected,
        orders,
        (found, value, within) => near(found, value, within + 5e-6, expected.name),
      );
      const misfit = { error: 0, size: 0 };
      compare(expected, (await resultsOf(study)).table("orders"), (found, value) => {
        misfit.error += (found - value) ** 2;
        misfit.size += value ** 2;
      });
      near(Math.sqrt(misfit.error / misfit.size), 0, 0.01, expected.name);
    }
  });
}

const GLASS = {
  wavelength: "1 um",
  epsilon: 2.25,
  transmission: true,
  surface: { grating: "sinusoid", period: "1.7 um", depth: "80 nm" },
  incidence: { theta: 25, phi: -130 },
};

Deno.test("every method gives a conical grating's orders, which hold all the power", async () => {
  const exact = (await resultsOf({ ...GLASS, method: "rigorous", tolerance: 1e-7 })).table(
    "orders",
  );
  const k = Math.sin(25 * Math.PI / 180);
  const [k1, k2] = [Math.cos, Math.sin].map((part) => k * part(-130 * Math.PI / 180));
  for (const { side, order, angle } of exact) {
    const radius = Math.sqrt((side === "reflected" ? 1 : 2.25) - k2 * k2);
    near(radius * Math.sin(angle * Math.PI / 180), -(k1 + order / 1.7), 1e-8);
  }
  for (const method of ["fast", "dense", "first-order"]) {
    const { table, names, summary } = await resultsOf({ ...GLASS, method, cutoff: 4 });
    assert.deepEqual(names, ["orders.csv", "summary.json"]);
    const orders = table("orders");
    const isSolved = method !== "first-order";
    for (const name of ["p_to_all", "s_to_all", "p_to_s"]) {
      orders.forEach(({ order, [name]: value }, i) => {
        if (isSolved) near(value, exact[i][name], 1e-3 * exact[i][name] + 1e-8, method);
        else if (order === 0) assert.equal(value, null);
        else if (Math.abs(order) === 1) near(value / exact[i][name], 1, 0.06);
        else assert.equal(value, 0);
      });
    }
    const sum = (rows) => rows.reduce((total, row) => total + row.p_to_all, 0);
    const diffracted = orders.filter(({ side, order }) => side === "reflected" && order !== 0);
    near(summary.reflectance.incoherent.p / sum(diffracted), 1, 1e-6);
    if (isSolved) near(sum(orders), 1, 2e-5);
    if (isSolved) assert.deepEqual(summary.warnings, []);
  }
});

Deno.test("a cone takes a grating's order whole, or not at all", async () => {
  const theta = Math.asin(1 / 1.7) * 180 / Math.PI;
  const cones = [theta, theta + 2].map((theta) => ({ theta, half_angle: 1 }));
  const { summary, table } = await resultsOf({ ...GLASS, incidence: {}, cones });
  const first = table("orders").find(({ side, order }) => side === "reflected" && order === 1);
  near(summary.cones[0].power.s / first.s_to_all, 1, 1e-6);
  assert.equal(summary.cones[1].power.s, 0);
});

Deno.test("a sweep of a grating has one table of all its orders, and their figure", async () => {
  const points = await studyPoints({
    ...GLASS,
    sweep: { "surface.amplitude": ["10 nm", "20 nm"] },
  });
  const request = { kind: "sweep", axes: [{ key: "surface.amplitude", unit: "m" }], points };
  const files = await plot(request, await Promise.all(points.map(averageOf)));
  assert.match(files["orders.csv"], /^surface.amplitude,side,order,angle,theta,phi,p_to_p/);
  assert.match(files["orders.svg"], /order −1/);
});

Deno.test("keys that a grating cannot use are refused or warned of", async () => {
  const surface = (more) => ({ surface: { ...GLASS.surface, ...more } });
  const refusals = [
    [surface({ amplitude: "1 nm" }), /but not both/],
    [surface({ size: "3 um" }), /no size besides its period/],
    [surface({ rms: "3 nm" }), /rms does not apply to a grating/],
    [surface({ dimensions: 2 }), /along x₁ only/],
    [{ film: { n: 2, thickness: "39 nm" } }, /cut through/],
    [{ directions: { theta: 10 } }, /orders.csv/],
    [{ incidence: { theta: 20, phi: 30, snap: true } }, /set phi to 0 or 180/],
  ];
  for (const [keys, message] of refusals) {
    await assert.rejects(studyPoints({ ...GLASS, ...keys }), message);
  }
  const film = { n: 2, thickness: "41 nm" };
  const [point] = await studyPoints({ ...GLASS, film, realizations: 50 });
  assert.equal(point.realizations, 1);
  assert.match(
    point.warnings.map(({ message }) => message).join(),
    /^a grating is solved once[^,]*,[^,]*$/,
  );
});
