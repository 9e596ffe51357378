# A quarter-wave mirror of ten layers for 633 nm, with 1 nm of roughness on every interface.
# Interfaces that copy each other scatter like one rough mirror. Independent ones do not:
# theory/sweep.png compares them over the wavelength, and the rigorous study checks one. That study
# warns of a guided mode, which docs/stacks.md explains.
#
#   roughlight run examples/dielectric_mirror.yaml --out out/mirror
version: 1
studies:
  theory:
    n: 1.52
    surface: { spectrum: gaussian, rms: 1 nm, correlation: 300 nm }
    film: &high { n: 2.3, k: 0.0005, thickness: 68.8 nm }
    layers:
      - &low { n: 1.46, thickness: 108.4 nm }
      - *high
      - *low
      - *high
      - *low
      - *high
      - *low
      - *high
      - *low
    incidence: { theta: 20 }
    transmission: true
    method: first-order
    draw: none
    sweep:
      wavelength: { from: 500 nm, to: 800 nm, step: 20 nm }
      zip: &interfaces
        film.bottom: [same, independent]
        layers.bottom: [same, independent]
  rigorous:
    extends: theory
    method: rigorous
    wavelength: 633 nm
    surface: { size: 6 lambda }
    realizations: 32
    overlay: true
    draw: all
    sweep: { zip: *interfaces }
