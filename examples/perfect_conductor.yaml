# A rough perfect conductor. It reflects all of the light, so the reflectance is a check.
# conductor/in_plane.png has its diffuse light, beside first-order theory's.
#
#   roughlight run examples/perfect_conductor.yaml --out out/perfect_conductor
version: 1
studies:
  conductor:
    wavelength: 1 um
    epsilon: pec
    incidence: { theta: 20 }
    surface: { spectrum: gaussian, rms: 0.05 lambda, correlation: 0.5 lambda }
    realizations: 32
    overlay: true
