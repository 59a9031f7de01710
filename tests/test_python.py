"""The Python module. It must be on PYTHONPATH."""

import tempfile
import unittest
from pathlib import Path

import floc
import numpy as np

SLAB = """
units si
atom_style bio
boundary p p f
region box block 0 2[um] 0 3[um] 0 4[um]
create_box 1 box
create_atoms 1 random 5 1 NULL
grid 1[um]
solute s diffusion 1e-9 initial 0 zlo fixed 0 zhi fixed ${top}
fix solve all diffusion steady tolerance 1e-12
compute film all bio/film
run 0
"""


class Module(unittest.TestCase):
    def setUp(self):
        self.slab = floc.Simulation(top=4)
        self.addCleanup(self.slab.close)
        self.slab.run(SLAB)

    def test_a_field_is_indexed_by_x_y_z(self):
        np.testing.assert_allclose(self.slab.field("s"), np.ones((2, 3, 1)) * [0.5, 1.5, 2.5, 3.5], 1e-9)
        pattern = np.arange(24).reshape(2, 3, 4)
        self.slab.set_field("s", pattern)
        cells = tuple(self.slab.column(f"floor({axis}/1[um])").astype(int) for axis in "xyz")
        np.testing.assert_array_equal(self.slab.column("s"), pattern[cells])

    def test_columns_go_both_ways(self):
        self.slab.set_column("biomass", 1e-16 * self.slab.column("id"))
        self.assertAlmostEqual(self.slab.value("mass(all)") / 15e-16, 1, 14)
        self.slab.set_column("vx", 3)
        np.testing.assert_array_equal(self.slab.column("vx"), [3] * 5)
        self.assertEqual(self.slab.vector("c_film")[1], self.slab.value("c_film[2]"))

    def test_words_stay_text(self):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "it's $x # a \"file\""
            self.slab.command("write_restart", path)
            with floc.Simulation() as other:
                other.command("read_restart", path)
                np.testing.assert_array_equal(other.column("x"), self.slab.column("x"))

    def test_errors_are_exceptions(self):
        with self.assertRaisesRegex(floc.Error, "script:2: unknown command 'rnu'"):
            self.slab.run("\nrnu 1")
        with self.assertRaises(ValueError):
            self.slab.set_column("x", [1, 2])
        self.assertEqual(self.slab.count, 5)
        self.slab.close()
        with self.assertRaisesRegex(floc.Error, "closed"):
            self.slab.value("step")


if __name__ == "__main__":
    unittest.main()
