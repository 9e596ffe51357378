# The Makefile beside this file sets the wavelength.
version: 1
studies:
  glass:
    wavelength: 500 nm
    n: 1.52
    surface: { spectrum: gaussian, rms: 10 nm, correlation: 150 nm, size: 3 um, points: 64 }
    incidence: { theta: 30 }
    realizations: 8
    draw: none
