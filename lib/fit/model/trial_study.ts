/** The user's study, resolved for each measured beam at any values of the parameters. */
import { InputError } from "../../base/input_error.ts";
import { formatLength } from "../../base/lengths.ts";

import { InputFiles } from "../../study/load/input_files.ts";
import type { Pipeline, Study } from "../../study/load/load.ts";
import { applyLayer, type Override } from "../../study/load/overrides.ts";
import { withAngles } from "../../study/load/sweep.ts";
import type { Point } from "../../study/resolve/point.ts";
import { resolvePipeline, resolveSample, type Sample } from "../../study/resolve/resolve.ts";
import { Scans } from "../../study/scans/scans.ts";
import { type Settings, settingsSchema } from "../../study/schema/study_schema.ts";
import { child, fail, isMap, type Located, valueAt } from "../../study/values/located.ts";
import { validate } from "../../study/values/validate.ts";
import { inSi } from "../../study/values/values.ts";
import type { Beam } from "../data/data.ts";
import { isQuantity, typedValue, unitOf } from "./parameters.ts";

/** Dotted keys and their values. Null removes a key. */
export type Changes = Record<string, unknown>;

/** What the measured file gives for each row, so that the study need not. */
export interface Stated {
  /** The first of its wavelengths that has a unit, or else true if it has any. */
  wavelength: number | boolean;
  theta0: boolean;
  phi0: boolean;
}

export const FIRST_ORDER: Changes = {
  method: "first-order",
  levels: null,
  dense: null,
  backend: null,
};
/** A lattice that is given is not chosen, which takes time. */
const NO_LATTICE: Changes = { ...FIRST_ORDER, cutoff: 1, "surface.size": "1 lambda" };
/** Keys that only shape a run's outputs. */
const OUTPUTS: Changes = {
  cones: null,
  directions: null,
  exports: null,
  fields: null,
  polarizations: null,
};

export class TrialStudy {
  /** About the keys that a fit overrides. */
  readonly warnings: string[] = [];
  #files: InputFiles;
  #scans: Scans;
  #source: Located;

  /** @throws {InputError} unless one study is selected, with no sweep that the file leaves open. */
  constructor(readonly pipeline: Pipeline, stated: Stated, store?: string) {
    if (pipeline.studies.length > 1) {
      const names = pipeline.studies.map(({ name }) => name).join(", ");
      throw new InputError(
        `${pipeline.file}: a fit takes one study: give --only, with one of ${names}`,
      );
    }
    this.#files = new InputFiles(pipeline.folder);
    this.#scans = new Scans(store, pipeline.budget);
    this.#source = pipeline.studies[0].settings;
    this.#change(this.#withoutSweep(pipeline.studies[0], stated));
    this.#change(OUTPUTS);
    const has = (key: string) => valueAt(this.#source.value, key.split(".")) !== undefined;
    if (typeof stated.wavelength === "number" && !has("wavelength") && !has("frequency")) {
      this.#change({ wavelength: `${stated.wavelength} m` });
    }
    if (this.settings.incidence?.snap) {
      this.warnings.push("incidence.snap is not used: a fit keeps the measured angles");
      this.#change({ "incidence.snap": null });
    }
    if (this.settings.precision !== undefined) {
      this.warnings.push("precision is not used: a fit needs fixed surfaces, so give realizations");
      this.#source = applyLayer(
        this.#source,
        this.#layer({ precision: null, max_realizations: null }),
      );
    }
  }

  get name(): string {
    return this.pipeline.studies[0].name;
  }

  get settings(): Settings {
    return validate(settingsSchema, this.#source);
  }

  /** The study as it is, but for these changes. */
  async point(changes: Changes = {}, layer: Override[] = []): Promise<Point> {
    const settings = applyLayer(this.#source, [...layer, ...this.#layer(changes)]);
    const studies = [{ name: this.name, settings, sweep: [] }];
    const [study] = await resolvePipeline({ ...this.pipeline, studies }, this.#files, this.#scans);
    return study.points[0];
  }

  /** The same under a measured beam. */
  async lit(beam: Beam, changes: Changes, layer: Override[]): Promise<Point> {
    const point = await this.point({ ...beamKeys(beam), ...changes }, layer);
    return {
      ...point,
      label: `${point.label} at ${formatLength(beam.wavelength)} and ${beam.theta}°`,
    };
  }

  /** All of that which first-order theory reads, many times faster. */
  sample(beam: Beam, layer: Override[]): Promise<Sample> {
    const own = this.#layer({ ...beamKeys(beam), ...this.#isDrawn ? NO_LATTICE : FIRST_ORDER });
    return resolveSample(applyLayer(this.#source, [...layer, ...own]), this.#files, this.#scans);
  }

  /** Whether the study gives neither a size nor a count of realizations. */
  get isOpenEnded(): boolean {
    const { realizations, surface } = this.settings;
    return this.#isDrawn && realizations === undefined && surface?.size === undefined;
  }

  setRealizations(realizations: number): void {
    this.#change({ realizations });
  }

  get #isDrawn(): boolean {
    return valueAt(this.#source.value, ["surface", "file"]) === undefined;
  }

  /**
   * Turns the sample's lengths in `lambda` into metres, so that it is one sample at all
   * wavelengths.
   */
  fixSample(wavelength: number): void {
    const { settings } = this;
    const isTile = settings.surface?.file !== undefined && settings.surface.use !== "spectrum";
    const absolute = (one: unknown) =>
      isQuantity(one) ? typedValue(inSi(one, wavelength), unitOf(one)) : undefined;
    const changes: Changes = {};
    const visit = (value: unknown, key: string): void => {
      if (key === "options" || key === "surface.size" && !isTile) return;
      const members = [value].flat();
      if (members.length > 0 && members.every(isQuantity)) {
        if (members.every(({ unit }) => unit === "m" || unit === "rad/m")) return;
        const isList = Array.isArray(valueAt(this.#source.value, key.split(".")));
        changes[key] = isList ? members.map(absolute) : absolute(members[0]);
      } else if (isMap(value) || Array.isArray(value)) {
        for (const [inner, one] of Object.entries(value)) {
          visit(one, key ? `${key}.${inner}` : inner);
        }
      }
    };
    visit(settings, "");
    this.#change(changes);
  }

  #withoutSweep({ settings, sweep }: Study, stated: Stated): Changes {
    const given: Record<string, unknown> = {
      wavelength: stated.wavelength,
      frequency: stated.wavelength,
      "incidence.theta": stated.theta0,
      "incidence.phi": stated.phi0,
      "incidence.snap": true,
    };
    const changes: Changes = {};
    if (Array.isArray(valueAt(settings.value, ["incidence"]))) {
      changes.incidence = valueAt(settings.value, ["incidence", 0]);
    }
    for (const { path, values } of withAngles(settings, sweep).flat()) {
      const key = path.join(".");
      if (values.length > 1 && !given[key]) {
        const column = key in given ? ", or a column of the measured file" : "";
        fail(values[0], [], `a fit takes one value of ${key}: give it with --set${column}`);
      }
      changes[key] = values[0].value;
    }
    return changes;
  }

  /** A changed key keeps its place in the user's file, for messages. */
  #layer(changes: Changes): Override[] {
    return Object.entries(changes).map(([key, value]) => {
      const path = key.split(".");
      return { path, value, locate: child(this.#source, ...path).locate };
    });
  }

  #change(changes: Changes): void {
    this.#source = applyLayer(this.#source, this.#layer(changes));
  }
}

export const transmissionFor = (sides: (string | undefined)[]): Changes =>
  sides.some((side = "reflected") => side !== "reflected") ? { transmission: true } : {};

const beamKeys = ({ wavelength, theta, phi, detectors }: Beam): Changes => ({
  wavelength: `${wavelength} m`,
  "incidence.theta": theta,
  "incidence.phi": phi,
  ...transmissionFor(detectors.map(({ side }) => side)),
});
