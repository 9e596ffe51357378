# One trace of a stylus on aluminium, read in two ways. line.csv is simulated: 200 µm of a Gaussian
# surface with an rms height of 5 nm and a correlation length of 600 nm, on a tilt.
#
#   roughlight run examples/stylus/pipeline.yaml --out out/stylus
version: 1
studies:
  isotropic: # a polished surface, which is alike in all directions
    wavelength: 633 nm
    epsilon: -54.73+21.85i
    incidence: { theta: 10 }
    surface: { file: line.csv, use: spectrum, size: 20 um }
    method: first-order
  grooves: # a turned or brushed surface, traced across its lay
    extends: isotropic
    surface: { dimensions: 1, size: 200 um }
