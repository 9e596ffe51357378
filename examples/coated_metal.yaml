# A rough silica film on flat silver. Interference in the film draws rings in the diffuse light,
# and they move with its thickness. All thicknesses share the same surfaces. The two thicker films
# guide modes that are narrow for this size, which draws a warning: at 300 nm the diffuse power
# varies by 4% between sizes.
#
#   roughlight run examples/coated_metal.yaml --out out/coated_metal
version: 1
studies:
  coated:
    wavelength: 632.8 nm
    epsilon: -16+1.088i
    film: { n: 1.457 }
    surface:
      spectrum: gaussian
      rms: 15 nm
      correlation: 160 nm
      size: 12 lambda
    incidence: { theta: 10, phi: 0, snap: true }
    realizations: 96
    estimator: control-variate
    overlay: true
    sweep:
      film.thickness: [150 nm, 300 nm, 1500 nm]

figures:
  rings: { type: maps, study: coated, title: A rough silica film on silver }
