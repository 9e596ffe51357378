# Matt gold under a carbon dioxide laser. Its ε is a round value like that of gold at 10.6 µm.
# gold/summary.json has what the roughness adds to the flat metal's absorptance.
#
#   roughlight run examples/infrared_gold.yaml --out out/infrared_gold
version: 1
studies:
  gold:
    wavelength: 10.6 um
    epsilon: -4500+1600i
    incidence: { theta: 20 }
    surface: { spectrum: gaussian, rms: 1 um, correlation: 8 um, size: 8 lambda }
    realizations: 16
