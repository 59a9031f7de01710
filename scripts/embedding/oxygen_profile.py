"""Grow the main example's film, and print its oxygen and biomass layer by layer: oxygen_profile.py [DAYS]"""

import sys
from pathlib import Path

import floc
import numpy as np

with floc.Simulation(days=sys.argv[1] if len(sys.argv) > 1 else 3) as film:
    film.run_file(Path(__file__).resolve().parent.parent / "biofilm.in")
    oxygen = film.field("o2").mean(axis=(0, 1)) / film.value("1[mg/L]")
    edges = np.linspace(0, film.value("lz/1[um]"), len(oxygen) + 1)
    biomass, _ = np.histogram(film.column("z/1[um]"), edges, weights=film.column("biomass/1[pg]"))

print("height_um,oxygen_mg_per_L,biomass_pg")
for height, concentration, mass in zip((edges[:-1] + edges[1:]) / 2, oxygen, biomass):
    print(f"{height:g},{concentration:.4g},{mass:.4g}")
