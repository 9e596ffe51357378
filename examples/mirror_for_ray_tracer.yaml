# A polished aluminium mirror, as tables for Zemax and FRED and as ABg parameters.
# docs/tutorial_ray_tracer.md goes through it.
#
#   roughlight run examples/mirror_for_ray_tracer.yaml --out out/mirror_for_ray_tracer
version: 1
studies:
  mirror:
    wavelength: 633 nm
    epsilon: -54.73+21.85i
    surface: { spectrum: k-correlation, rms: 1 nm, correlation: 10 um, exponent: 1.5 }
    method: first-order
    incidence: { theta: [0, 5, 15, 30, 45, 60] }
    exports: [zemax, fred, abg]
