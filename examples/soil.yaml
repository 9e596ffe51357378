# Radar backscatter from smooth, bare soil in the L band, against the angle of incidence. The size
# is left out, so each angle gets a surface whose lattice holds the backscattering direction.
# First-order theory, the small-perturbation model, has no HV. See out/soil/sigma0.png.
version: 1
studies:
  soil:
    frequency: 1.26 GHz
    epsilon: 15+3.5i
    surface: { spectrum: gaussian, rms: 5 mm, correlation: 8 cm }
    incidence: { theta: [20, 30, 40, 50, 60] }
    realizations: 32
    estimator: control-variate
    draw: svg
  small_perturbation:
    extends: soil
    method: first-order
