# Two tasks of your own beside the built-in ones. They write out/own_task/glass/slopes.csv.
#
#   roughlight run examples/own_task/pipeline.yaml --out out/own_task
version: 1
tasks:
  slope:
    module: slope.ts
    scope: realization
    inputs: [surface]
    options: { steep: 0.2 }
  slope_table:
    module: slope_table.ts
    inputs: [slope, solve]

studies:
  glass:
    wavelength: 632.8 nm
    epsilon: 2.64
    surface: { spectrum: gaussian, rms: 15 nm, correlation: 160 nm, size: 4 um, points: 64 }
    incidence: { theta: 20 }
    realizations: 8
