/** The BRDF on one side, for any detector and track. */
import type { Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { exitShares } from "../../optics/geometry/back_face.ts";
import { type PolarizationIndex, POLARIZATIONS } from "../../optics/geometry/jones.ts";
import { inAir } from "../continuum/in_air.ts";
import type { Detector } from "../ensemble.ts";
import { APERTURE_ERROR, type Circle, circlesOf } from "./aperture.ts";
import type { LatticeSide, Shapes } from "./lattice_side.ts";
import { Patches } from "./patches.ts";
import {
  addReading,
  betweenness,
  emptyReading,
  read,
  settle,
  type Settled,
  type Spot,
} from "./reading.ts";
import {
  CROSSED,
  intensity,
  mirrored,
  P_INCIDENT,
  S_INCIDENT,
  termsOf,
  type Track,
} from "./track.ts";
import { unmeasuredRadius, unresolvedShare } from "./unresolved.ts";

export interface TrackEstimate extends Settled {
  /** The error from a backscattering peak that the lattice may not resolve. */
  peak: number;
  /** The error from waves that are longer than a scan. */
  unmeasured: number;
}

/** A direction within a detector, for all tracks. */
interface Sight extends Pick<Spot, "q" | "weight" | "unresolved"> {
  shapes: Shapes;
}

/** Under rotation, a ring is read at this many azimuths in a quadrant: for each lattice step, and at most. */
const AZIMUTHS = { perStep: 0.5, fewest: 4, most: 12 };

export class SideEstimator {
  #patches = new Map<string, Patches>();
  /** Under rotation: each circle's readings, as `[scattered][radial or azimuthal incidence]`. */
  #rings = new Map<number, Float64Array[][]>();
  #unresolved: (q: Pair) => number;
  #unmeasuredRadius: number;
  #batches: number;
  #crossed?: number;

  constructor(private readonly lattice: LatticeSide) {
    this.#unresolved = unresolvedShare(lattice);
    this.#unmeasuredRadius = unmeasuredRadius(lattice);
    this.#batches = lattice.batches.counts.length;
  }

  estimate(detector: Detector, tracks: Track[]): TrackEstimate[] {
    const { lobe, spacing } = this.lattice;
    if (detector.inAir) return this.#inAir(detector, tracks);
    return this.#over(circlesOf(lobe, detector, Math.min(...spacing)), detector, tracks);
  }

  /** The back face keeps q, and lets a share of each scattered polarization through. */
  #inAir(detector: Detector, tracks: Track[]): TrackEstimate[] {
    const { lobe, lobe: { index }, spacing } = this.lattice;
    const circles = circlesOf(inAir(lobe), detector, Math.min(...spacing))
      .filter(({ radius }) => radius < index);
    const estimates = POLARIZATIONS.map((scattered) => {
      const passed = circles.map(({ radius, points }) => {
        const share = exitShares(index * index, radius)[scattered] / (index * index);
        return {
          radius,
          points: points.map(({ phi, weight }) => ({ phi, weight: share * weight })),
        };
      });
      return this.#over(passed, detector, tracks.filter((one) => one.scattered === scattered));
    });
    return tracks.map(({ scattered }) => estimates[scattered].shift()!);
  }

  #over(circles: Circle[], { aperture }: Detector, tracks: Track[]): TrackEstimate[] {
    const overlap = this.#peakOverlap(circles);
    const peak = overlap > 0 ? overlap * this.#crossedAtPeak() : 0;
    const unmeasured = this.#unmeasured(circles, tracks);
    return this.#readings(circles, tracks).map((reading, i) => {
      const one = settle(reading, this.#batches, aperture > 0);
      const misfit = math.hypot(one.misfit, aperture > 0 ? APERTURE_ERROR * one.value : 0);
      return { ...one, misfit, peak, unmeasured: unmeasured[i] };
    });
  }

  #readings(circles: Circle[], tracks: Track[]): Float64Array[] {
    if (this.lattice.symmetry === "rotation") {
      return tracks.map((one) => this.#aroundNormal(circles, one));
    }
    const sights = circles.flatMap(({ radius, points }) =>
      points.map(({ phi, weight }) => this.#sight(radius, phi, weight))
    );
    return tracks.map((track) => this.#withImage(track, spotsOf(sights, track)));
  }

  #sight(radius: number, phi: number, weight: number): Sight {
    const q: Pair = [radius * math.cos(phi), radius * math.sin(phi)];
    return { q, weight, unresolved: this.#unresolved(q), shapes: this.lattice.shapes(radius, phi) };
  }

  #read(track: Track, spots: Spot[]): Float64Array {
    const key = `${termsOf(track)}`;
    if (!this.#patches.has(key)) this.#patches.set(key, new Patches(this.lattice, track));
    return read(this.lattice, this.#patches.get(key)!, spots);
  }

  /** Averages a reading with its mirror image, unless the samples have been averaged so. */
  #withImage(track: Track, spots: Spot[]): Float64Array {
    const { symmetry, partners, mirror, k } = this.lattice;
    if (symmetry === "none") return this.#read(track, spots);
    const image = () =>
      this.#read(mirrored(track), spots.map((one) => ({ ...one, q: mirror(one.q) })));
    if (!partners) {
      const sum = emptyReading(this.#batches);
      for (const reading of [this.#read(track, spots), image()]) addReading(sum, reading, 1 / 2);
      return sum;
    }
    // The two are the same, so only one half of the lattice need be fitted.
    const across = spots.reduce(
      (sum, { q, weight }) => sum + weight * (k[0] * q[1] - k[1] * q[0]),
      0,
    );
    return across < 0 ? image() : this.#read(track, spots);
  }

  /** The incident field's parts along and across each azimuth scatter apart, and their intensities add. */
  #aroundNormal(circles: Circle[], { incident: [p, re, im], scattered }: Track): Float64Array {
    const sum = emptyReading(this.#batches);
    for (const { radius, points } of circles) {
      let [along, across] = [0, 0];
      for (const { phi, weight } of points) {
        const angle = phi - this.lattice.azimuth;
        const [cos, sin] = [math.cos(angle), math.sin(angle)];
        along += weight * ((p * cos - re * sin) ** 2 + (im * sin) ** 2);
        across += weight * ((p * sin + re * cos) ** 2 + (im * cos) ** 2);
      }
      const [radial, azimuthal] = this.#ring(radius, scattered);
      addReading(sum, radial, along);
      addReading(sum, azimuthal, across);
    }
    return sum;
  }

  #ring(radius: number, scattered: PolarizationIndex): Float64Array[] {
    if (!this.#rings.has(radius)) this.#rings.set(radius, []);
    const { lobe: { index }, azimuth, spacing } = this.lattice;
    const steps = Math.PI / 2 * index / Math.min(...spacing);
    const count = Math.min(
      Math.max(Math.ceil(AZIMUTHS.perStep * steps), AZIMUTHS.fewest),
      AZIMUTHS.most,
    );
    return this.#rings.get(radius)![scattered] ??= [P_INCIDENT, S_INCIDENT].map((incident) => {
      const [spot] = spotsOf([this.#sight(radius, azimuth, 1 / count)], { incident, scattered });
      return this.#read(
        { incident, scattered },
        Array.from({ length: count }, (_, i): Spot => {
          const phi = Math.PI / 2 * (i + 0.5) / count;
          return { ...spot, q: [radius * math.cos(phi), radius * math.sin(phi)] };
        }),
      );
    });
  }

  /** Where a scan has not measured the spectrum, the light just outside is the scale of the error. */
  #unmeasured(circles: Circle[], tracks: Track[]): number[] {
    const [{ k, lobe, azimuth }, reach] = [this.lattice, this.#unmeasuredRadius];
    let inside = 0;
    for (const { radius, points } of reach > 0 ? circles : []) {
      for (const { phi, weight } of points) {
        if (math.hypot(radius * math.cos(phi) - k[0], radius * math.sin(phi) - k[1]) < reach) {
          inside += weight;
        }
      }
    }
    if (inside === 0) return tracks.map(() => 0);
    const along = math.hypot(...k) - reach;
    const rim = {
      radius: Math.min(Math.abs(along), lobe.index),
      points: [{ phi: along < 0 ? azimuth + Math.PI : azimuth, weight: inside }],
    };
    return this.#readings([rim], tracks).map((reading) => settle(reading, this.#batches).value);
  }

  /** How much of a detector is within a step of −k and not at a mode, where a peak would go unseen. */
  #peakOverlap(circles: Circle[]): number {
    const { lattice, lattice: { k, spacing, side } } = this;
    if (side !== "reflected") return 0;
    let sum = 0;
    for (const { radius, points } of circles) {
      if (Math.abs(radius - math.hypot(...k)) >= Math.max(...spacing)) continue;
      for (const { phi, weight } of points) {
        const q: Pair = [radius * math.cos(phi), radius * math.sin(phi)];
        const distance = math.hypot((q[0] + k[0]) / spacing[0], (q[1] + k[1]) / spacing[1]);
        if (distance < 1) sum += weight * (1 - distance) * betweenness(lattice, q);
      }
    }
    return sum;
  }

  /** The mean crossed light at −k. Only multiple scattering makes it, so it measures how high a peak can be. */
  #crossedAtPeak(): number {
    const { k, azimuth } = this.lattice;
    const back = [{ radius: math.hypot(...k), points: [{ phi: azimuth + Math.PI, weight: 1 }] }];
    return this.#crossed ??= this.#readings(back, CROSSED)
      .reduce((sum, reading) => sum + settle(reading, this.#batches).value / CROSSED.length, 0);
  }
}

function spotsOf(sights: Sight[], track: Track): Spot[] {
  const terms = termsOf(track);
  return sights.map(({ q, weight, unresolved, shapes }) => ({
    q,
    weight,
    unresolved,
    first: intensity(terms, shapes.first),
    kernel: intensity(terms, shapes.kernel),
    outlet: shapes.outlet[track.scattered],
  }));
}
