# 300 nm of a semiconductor between a transparent electrode and silver, textured conformally.
# absorptance.png has each medium's share over the wavelength, beside that of the flat cell. The
# optical constants are round values like those of amorphous silicon and of silver.
#
#   roughlight run examples/thin_film_absorber.yaml --out out/absorber
version: 1
studies:
  cell:
    surface: { spectrum: gaussian, rms: 20 nm, correlation: 250 nm, size: 2 um }
    film: { n: 1.9, thickness: 70 nm, bottom: same }
    layers:
      - { n: 4, thickness: 300 nm, bottom: same }
    realizations: 4
    draw: none
    sweep:
      zip:
        wavelength: [600 nm, 625 nm, 650 nm, 675 nm, 700 nm, 725 nm, 750 nm, 775 nm, 800 nm]
        layers.0.k: [0.2, 0.13, 0.08, 0.05, 0.03, 0.018, 0.01, 0.006, 0.004]
        epsilon: [
          -16+0.4i,
          -18+0.5i,
          -19+0.5i,
          -21+0.5i,
          -23+0.5i,
          -25+0.5i,
          -27+0.5i,
          -29+0.5i,
          -31+0.5i,
        ]
