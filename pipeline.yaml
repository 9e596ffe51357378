# yaml-language-server: $schema=pipeline.schema.json
#
# The studies and figures of the paper, and some beyond it. docs/pipeline.md describes every key.
version: 1

# These are the built-in tasks, which a pipeline may leave out.
tasks:
  scan: # only for a measured surface; it brings the steps scan.read and scan.prepare
    module: roughlight/tasks/scan.ts
    scope: point
    parameters: [scan]
  surface:
    module: roughlight/tasks/surface.ts
    scope: realization
    inputs: [scan]
    parameters: [surface, seed, realization]
    priority: 1
  moments:
    module: roughlight/tasks/moments.ts
    scope: realization
    inputs: [surface]
    parameters: [grid]
    priority: 2
  assemble:
    module: roughlight/tasks/assemble.ts
    scope: realization
    inputs: [surface, moments]
    parameters: [setup, offset, solver]
    priority: 3
  solve:
    module: roughlight/tasks/solve.ts
    scope: realization
    inputs: [surface, moments, assemble]
    parameters: [setup, incidence, solver]
  average:
    module: roughlight/tasks/average.ts
    scope: blocks
    inputs: [solve, scan]
    parameters: [problem, surface, estimator, polarizations, cones, solver, seed]
  plot:
    module: roughlight/tasks/plot.ts
    scope: figures
    inputs: [average]

# Sizes and counts here are the paper's. All studies have one seed, so materials share surfaces.
studies:
  silver:
    wavelength: 457.9 nm
    epsilon: -7.5+0.24i
    surface:
      spectrum: gaussian
      rms: 0.025 lambda
      correlation: 0.25 lambda
      size: 25 lambda
      points: 319
    incidence: { theta: 18.24, phi: 45, snap: true }
    method: fast
    realizations: 14200
    seed: 1

  glass:
    extends: silver
    epsilon: 2.64
    realizations: 21800
    estimator: control-variate

  anisotropic:
    extends: silver
    surface.correlation: [0.25 lambda, 0.75 lambda]
    realizations: 6800

  cylindrical:
    extends: silver
    wavelength: 632.8 nm
    epsilon: -16+1.088i
    surface:
      spectrum: cylindrical
      band: [0.82 omega/c, 1.97 omega/c]
    incidence.theta: 1.6
    realizations: 7000

  # The paper gives no counts for the last three.
  roughness:
    extends: silver
    realizations: 10
    sweep:
      epsilon: [-7.5+0.24i, -7.5]
      surface.rms: { from: 0 lambda, to: 0.045 lambda, step: 0.005 lambda }

  lossless:
    extends: silver
    epsilon: -7.5
    realizations: 30

  square:
    extends: silver
    domain: square
    realizations: 32

  # The rest go beyond the paper, and are sized for `make results`.

  # Figure 4's surfaces and steeper ones, with no Rayleigh hypothesis.
  steep:
    extends: silver
    method: rigorous
    realizations: 6
    draw: none
    sweep:
      surface.rms: [
        0 lambda,
        0.015 lambda,
        0.025 lambda,
        0.035 lambda,
        0.045 lambda,
        0.06 lambda,
        0.08 lambda,
        0.1 lambda,
      ]

  steep_lossless:
    extends: steep
    epsilon: -7.5
    realizations: 2

  # The references for the map of errors. With δ fixed, the correlation length a sets the slope,
  # from 0.05 to 0.28, and the wavelength sets the height. Surfaces are 5a or 6a wide.
  limit:
    surface: { spectrum: gaussian, rms: 100 nm }
    incidence: { theta: 18.24, phi: 45 }
    method: rigorous
    tolerance: 5e-7
    realizations: 3
    draw: none
    sweep:
      epsilon: [-7.5+0.24i, 2.64]
      wavelength: [2000 nm, 1429 nm, 1000 nm]
      zip:
        surface.correlation: [2000 nm, 1429 nm, 1000 nm, 833 nm, 714 nm, 588 nm, 500 nm, 357 nm]
        surface.size: [10 um, 7.145 um, 5 um, 4.165 um, 3.57 um, 2.94 um, 2.5 um, 2.142 um]

  # The same at the paper's height, where it takes 1.5λ to scatter into a few directions.
  limit_low:
    extends: limit
    sweep:
      epsilon: [-7.5+0.24i, 2.64]
      wavelength: [4000 nm]
      zip:
        surface.correlation: [2000 nm, 1429 nm, 1000 nm, 833 nm, 714 nm, 588 nm, 500 nm, 357 nm]
        surface.size: [10 um, 7.145 um, 6 um, 6 um, 6 um, 6 um, 6 um, 6 um]

  # Figures 2 and 7 at the paper's cutoff and converged, on surfaces that resolve their peaks.
  wide_silver:
    extends: silver
    surface: { size: 61 lambda, points: 777 }
    estimator: control-variate
    realizations: 480
    draw: none

  wide_silver_converged:
    extends: wide_silver
    cutoff: 4.7

  wide_cylindrical:
    extends: cylindrical
    surface: { size: 50 lambda, points: 637 }
    realizations: 256
    draw: none

  wide_cylindrical_converged:
    extends: wide_cylindrical
    method: rigorous

figures:
  figure1: { type: geometry, study: silver, title: The scattering geometry }
  figure2: { type: in-plane, study: silver, title: "Silver, in the plane of incidence" }
  figure3: { type: maps, study: silver, title: Silver }
  figure4: { type: energy, study: roughness, title: Reflected power against roughness }
  figure5: { type: maps, study: glass, title: Glass }
  figure6: { type: maps, study: anisotropic, title: Anisotropic silver }
  figure7: { type: in-plane, study: cylindrical, title: A cylindrical spectrum, overlay: true }

  figure4_rigorous:
    type: energy
    study: [roughness, steep, steep_lossless]
    labels: { roughness: Rayleigh equation, steep: rigorous, steep_lossless: rigorous }
    title: Reflected power against roughness, with and without the Rayleigh hypothesis
    note: The Rayleigh equation is solved at the paper's cutoff, and only over the paper's slopes.
  rayleigh_error:
    type: rayleigh-error
    study: [limit_low, limit]
    title: The error of the reduced Rayleigh equation on Gaussian surfaces
  figure2_converged:
    type: comparison
    study: [wide_silver, wide_silver_converged]
    labels: &silver { wide_silver: The paper's cutoff, wide_silver_converged: Converged }
    title: Silver, at the paper's cutoff and converged
  figure2_peak:
    type: backscattering
    study: [wide_silver, wide_silver_converged]
    labels: *silver
    title: Silver's backscattering peak
  figure7_converged:
    type: comparison
    study: [wide_cylindrical, wide_cylindrical_converged]
    labels: &cylindrical
      wide_cylindrical: The paper's cutoff
      wide_cylindrical_converged: Converged
    title: A cylindrical spectrum, at the paper's cutoff and converged
  figure7_peak:
    type: backscattering
    study: [wide_cylindrical, wide_cylindrical_converged]
    labels: *cylindrical
    title: The cylindrical spectrum's backscattering peak

claims:
  silver: silver
  glass: glass
  anisotropic: anisotropic
  cylindrical: cylindrical
  roughness: roughness
  lossless: lossless
  square: square

profiles:
  # The default: about half the paper's size, at its resolution. This size snaps to θ₀ = 18.2°.
  quick:
    surface: { size: 13.56 lambda, points: 173 }
    studies:
      silver: { realizations: 1280, estimator: control-variate }
      glass: { realizations: 640 }
      anisotropic: { realizations: 512 }
      cylindrical: { realizations: 576 }
      roughness: { realizations: 6 }
      lossless: { realizations: 64 }
      square: { realizations: 32 }
      steep:
        realizations: 2
        sweep: { surface.rms: [0 lambda, 0.025 lambda, 0.045 lambda, 0.07 lambda, 0.1 lambda] }
      steep_lossless:
        sweep: { surface.rms: [0 lambda, 0.045 lambda, 0.1 lambda] }
      limit:
        surface.points: null
        tolerance: 1e-6
        realizations: 2
        sweep:
          epsilon: [-7.5+0.24i, 2.64]
          wavelength: [2000 nm, 1000 nm]
          zip:
            surface.correlation: [2000 nm, 1000 nm, 714 nm, 500 nm]
            surface.size: [10 um, 5 um, 3.57 um, 2.5 um]
      limit_low:
        surface.points: null
        tolerance: 1e-6
        realizations: 2
        sweep:
          epsilon: [-7.5+0.24i, 2.64]
          wavelength: [4000 nm]
          zip:
            surface.correlation: [2000 nm, 1000 nm, 714 nm, 500 nm]
            surface.size: [10 um, 6 um, 6 um, 6 um]
      wide_silver: { realizations: 32 }
      wide_silver_converged: { realizations: 32 }
      wide_cylindrical: { realizations: 16 }
      wide_cylindrical_converged: { realizations: 16 }

  # The whole paper, and nothing else.
  paper:
    only: [silver, glass, anisotropic, cylindrical, roughness, lossless, square]

  # Every study, reusing all the solves of `paper`. `make results` writes results/ from it.
  published:
    journal: true
    studies:
      silver: { estimator: control-variate }
      anisotropic: { estimator: control-variate }
      lossless: { realizations: 128 }
      square: { realizations: 64 }

  # The paper's surfaces, with cutoffs at which the diffuse light has settled.
  converged:
    extends: paper
    cutoff: 4.7
    studies:
      cylindrical: { cutoff: 6.3 }
