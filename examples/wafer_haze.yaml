# The haze of a polished silicon wafer, as a scanner sees it: the share of the incident power that
# its collector gets. That is cones[0].power.incoherent in wafer/summary.json.
#
#   roughlight run examples/wafer_haze.yaml --out out/wafer_haze
version: 1
studies:
  wafer:
    wavelength: 488 nm
    n: 4.37
    k: 0.08
    incidence: { theta: 70 }
    surface: { spectrum: k-correlation, rms: 0.1 nm, correlation: 200 nm, exponent: 2 }
    method: first-order
    cones:
      - { theta: 0, phi: 0, half_angle: 60 } # the collector, which the beam misses
