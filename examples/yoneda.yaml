# Light comes from inside glass and scatters back into it from a rough glass-air interface.
# The Yoneda peaks stand at the critical angle, asin(1/√2.64) = 38.0°, for any angle of incidence.
#
#   roughlight run examples/yoneda.yaml --out out/yoneda
version: 1
studies:
  glass:
    wavelength: 632.8 nm
    incident_epsilon: 2.64
    epsilon: 1
    transmission: true
    surface:
      spectrum: gaussian
      rms: 0.025 lambda
      correlation: 0.25 lambda
      size: 16 lambda
    incidence:
      theta: [0, 20, 50] # the last is past the critical angle
    realizations: 64
    estimator: control-variate
    overlay: true

figures:
  yoneda: { type: in-plane, study: glass, overlay: true, title: Yoneda peaks in glass }
