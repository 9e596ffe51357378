# Enhanced backscattering from a rough silver profile, which varies along x₁ only. Its spectrum
# couples light to plasmons, and scatters none directly between −49° and 63°. Lit from outside the
# x₁x₃ plane, it sends its light along a cone, and mixes p and s.
version: 1
studies:
  in_plane:
    wavelength: 457.9 nm
    epsilon: -7.5+0.24i
    surface:
      dimensions: 1
      spectrum: cylindrical
      rms: 5 nm
      band: [0.82 omega/c, 1.29 omega/c]
    incidence: { theta: 4 }
    realizations: 256
    overlay: true
  conical:
    extends: in_plane
    surface: { spectrum: gaussian, rms: 20 nm, correlation: 200 nm }
    incidence: { theta: 40, phi: 45 }
    realizations: 64
