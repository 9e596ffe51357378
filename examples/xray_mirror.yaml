# A silicon mirror for Cu Kα X-rays, at a grazing angle of 0.1°. mirror/in_plane.png shows its
# diffuse light, and mirror/directions.csv has the BRDF up to 1° from the surface.
#
#   roughlight run examples/xray_mirror.yaml --out out/xray_mirror
version: 1
studies:
  mirror:
    wavelength: 0.154 nm
    epsilon: 0.9999848+3.5e-7i # 1 − 2δ + 2iβ
    incidence: { theta: 89.9 } # from the normal
    surface: { spectrum: k-correlation, rms: 0.3 nm, correlation: 10 um, exponent: 1.5 }
    method: first-order
    directions: { theta: { from: 89, to: 89.99, step: 0.01 } }
