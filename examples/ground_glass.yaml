# Finely ground glass as a diffuser, lit on its rough face. glass/btdf.png has the light inside the
# glass, and back_face in glass/summary.json the transmittance and haze in the air behind it.
#
#   roughlight run examples/ground_glass.yaml --out out/ground_glass
version: 1
studies:
  glass:
    wavelength: 633 nm
    n: 1.515
    transmission: true
    back_face: air
    surface: { spectrum: gaussian, rms: 300 nm, correlation: 2 um, size: 10 um }
    realizations: 8
