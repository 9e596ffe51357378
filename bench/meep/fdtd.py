"""Diffraction efficiencies of one periodic dielectric surface at normal incidence, by Meep.

Usage: fdtd.py CASE.json RESOLUTION. Lengths are in wavelengths. Prints one line of JSON.
"""
import json
import sys
import time

import meep as mp
import numpy as np

# From the highest and the lowest point: to a monitor, on to the source or the absorber, and through it.
GAP, ABSORBER = 0.1, 0.8
# The pulse's width in frequency, and the periods for which the fields ring down after it.
BANDWIDTH, RING_DOWN = 0.6, 20
# Samples of the height along each side of a pixel.
SAMPLES = 4


def resampled(heights, count):
    """The map's Fourier series on count × count points, indexed [x, y]."""
    n = len(heights)
    orders = np.fft.fftfreq(n, 1 / n)
    waves = np.exp(2j * np.pi * np.outer(np.arange(count) / count, orders))
    return (waves @ np.fft.fft2(heights.T) @ waves.T).real / n**2


def permittivity(case, heights, resolution, depth):
    """Each pixel's plain fill fraction, every half pixel, so that each component has its own.

    Meep 1.25's subpixel averaging of a three-dimensional MaterialGrid gives wrong permittivities.
    """
    surface = resampled(heights, round(case["size"] * resolution) * SAMPLES)
    planes = []
    for z in (np.arange(round(2 * depth * resolution)) + 0.5) / (2 * resolution) - depth / 2:
        fill = np.clip((surface - z) * resolution + 0.5, 0, 1)
        for axis in (0, 1):
            fill = sum(np.roll(fill, shift, axis) for shift in range(SAMPLES)) / SAMPLES
        planes.append(fill[:: SAMPLES // 2, :: SAMPLES // 2])
    return 1 + (case["epsilon"] - 1) * np.stack(planes, axis=-1)


def run(material, width, depth, resolution, component, planes):
    """The harmonics of Ex and Ey on each of the planes, at the frequency 1."""
    source = mp.Source(
        mp.GaussianSource(1, fwidth=BANDWIDTH, cutoff=3.5),
        component,
        center=mp.Vector3(z=depth / 2 - ABSORBER),
        size=mp.Vector3(width, width),
    )
    simulation = mp.Simulation(
        cell_size=mp.Vector3(width, width, depth),
        resolution=resolution,
        default_material=material,
        eps_averaging=False,
        boundary_layers=[mp.PML(ABSORBER, direction=mp.Z)],
        k_point=mp.Vector3(),
        sources=[source],
    )
    size, parts, n = mp.Vector3(width, width), [mp.Ex, mp.Ey], round(width * resolution)
    monitors = [
        simulation.add_dft_fields(parts, [1], center=mp.Vector3(z=z), size=size) for z in planes
    ]
    simulation.run(until_after_sources=RING_DOWN)
    return [
        [np.fft.fft2(simulation.get_dft_array(monitor, part, 0)[:n, :n]) / n**2 for part in parts]
        for monitor in monitors
    ]


def powers(fields, epsilon, order, width, resolution):
    """The flux of an order's p and s waves. Undoes Meep's averaging onto the pixels' centres."""
    q = np.array(order) / width
    length = np.hypot(*q)
    alpha = np.sqrt(epsilon - length**2)
    cos, sin = q / length if length else (1, 0)
    mean = np.cos(np.pi * np.array([*q, alpha]) / resolution)
    x, y = (fields[i][tuple(order)] / (mean[1 - i] * mean[2]) for i in (0, 1))
    return [abs(x * cos + y * sin) ** 2 * epsilon / alpha, abs(y * cos - x * sin) ** 2 * alpha]


def main(case, resolution):
    mp.verbosity(0)
    start = time.process_time()
    heights = np.reshape(case["heights"], (case["points"], case["points"]))
    heights = heights - (heights.max() + heights.min()) / 2
    reach = np.ceil((heights.max() + GAP) * resolution) / resolution
    width, depth = case["size"], 2 * (reach + GAP + ABSORBER)
    planes = [sign * (reach + 0.5 / resolution) for sign in (1, -1)]
    material = permittivity(case, heights, resolution, depth)
    narrow = 2 / resolution
    empty = run(mp.air, narrow, depth, resolution, mp.Ex, planes)
    incident = sum(powers(empty[0], 1, (0, 0), narrow, resolution))
    lit = [run(material, width, depth, resolution, part, planes) for part in (mp.Ex, mp.Ey)]
    sides = [
        [
            power / incident
            for order in orders
            for fields in lit
            for power in powers(fields[side], epsilon, order, width, resolution)
        ]
        for side, (orders, epsilon) in enumerate(zip(case["orders"], (1, case["epsilon"])))
    ]
    return {"sides": sides, "coreSeconds": time.process_time() - start, "version": mp.__version__}


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        print(json.dumps(main(json.load(file), int(sys.argv[2]))), flush=True)
