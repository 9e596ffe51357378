# A sinusoidal silver grating against the angle of incidence. The dip in p is the plasmon, which the
# first order reaches near 16°. See out/grating/orders.png.
version: 1
studies:
  grating:
    wavelength: 632.8 nm
    epsilon: -18.3+0.5i
    surface: { grating: sinusoid, period: 833 nm, depth: 60 nm }
    incidence: { theta: { from: 0, to: 40, step: 0.25 } }
    draw: none
