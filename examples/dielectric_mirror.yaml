# A quarter-wave mirror of ten layers for 633 nm, with 1 nm of roughness on every interface.
# Interfaces that copy each other scatter like one rough mirror. Independent ones do not.
#
#   roughlight run examples/dielectric_mirror.yaml --out out/mirror
version: 1
studies:
  theory:
    wavelength: 633 nm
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
    sweep:
      zip:
        film.bottom: [same, independent]
        layers.bottom: [same, independent]
  rigorous:
    extends: theory
    method: rigorous
    surface: { size: 6 lambda }
    realizations: 32
    overlay: true
