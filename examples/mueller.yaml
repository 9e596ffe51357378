# The Mueller matrix of rough silver, with circular and diagonal light from the same solves.
# Single scattering does not depolarize, so the depolarization shows multiple scattering.
#
#   roughlight run examples/mueller.yaml --out out/mueller
version: 1
studies:
  silver:
    wavelength: 457.9 nm
    epsilon: -7.5+0.24i
    surface:
      spectrum: gaussian
      rms: 0.025 lambda
      correlation: 0.25 lambda
      size: 12 lambda
    incidence: { theta: 25, phi: 0, snap: true }
    realizations: 256
    polarizations: [left, 45]
    cones:
      - { theta: 50, phi: 180, half_angle: 10 } # a detector behind the source

figures:
  mueller: { type: mueller, study: silver, title: Mueller matrix of rough silver }
