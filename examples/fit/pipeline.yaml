# The first guesses for two scans of aluminium at 633 nm: see docs/tutorial_fit.md.
# Both scans are simulated, and docs/fit.md says how.
version: 1
studies:
  mirror: # mirror.csv
    wavelength: 633 nm
    epsilon: -54.73+21.85i
    incidence: { theta: 5 }
    surface: { spectrum: gaussian, rms: 1 nm, correlation: 1 um }
    method: first-order
  matt: # matt.csv
    wavelength: 633 nm
    epsilon: -54.73+21.85i
    incidence: { theta: 20 }
    surface: { spectrum: gaussian, rms: 15 nm, correlation: 500 nm, size: 8 lambda }
