# The near field on rough silver: maps and cuts of one surface, and how |E|² is distributed over
# eight. They go into silver/fields/.
#
#   roughlight run examples/hot_spots.yaml --out out/hot_spots
version: 1
studies:
  silver:
    wavelength: 457.9 nm
    epsilon: -7.5+0.24i
    surface: { spectrum: gaussian, rms: 18 nm, correlation: 110 nm, size: 2 um }
    incidence: { theta: 20 }
    realizations: 8
    fields:
      horizontal: [20 nm]
      distribution: true
