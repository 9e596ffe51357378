# A polished aluminium mirror, from 0.01° off the beam to the horizon. mirror/near_specular.png
# plots its BRDF, and mirror/directions.csv has it at the angles listed.
#
#   roughlight run examples/polished_mirror.yaml --out out/polished_mirror
version: 1
studies:
  mirror:
    wavelength: 633 nm
    epsilon: -54.73+21.85i
    incidence: { theta: 5 }
    surface: { spectrum: k-correlation, rms: 1 nm, correlation: 10 um, exponent: 1.5 }
    method: first-order
    directions:
      - { theta: [5.01, 5.1, 6, { from: 10, to: 85, step: 5 }] }
      - { theta: 30, phi: 90, aperture: 2 } # a detector out of the plane
