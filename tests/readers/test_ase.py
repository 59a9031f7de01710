"""ASE, which knows nothing of floc, reads its dumps and finds the particles where free flight puts them.

usage: test_ase.py PROGRAM
"""
import pathlib
import subprocess
import sys
import tempfile
import unittest

import ase.io
import numpy
from numpy.testing import assert_allclose

SCRIPT = """
atom_style sphere
boundary p p f
region box block 0 4 0 5 0 6
create_box 2 box
create_atoms 1 single 1 2 3
create_atoms 2 single 3.5 0.5 1
set atom 2 density 3
velocity all set 0.75 -0.5 0.25
fix move all nve
compute energy all ke/atom
timestep 0.1
dump scaled all atom 10 scaled.dump
dump packed all atom 10 packed.dump.gz
dump_modify packed scale no image yes time yes units yes
dump custom all custom 10 custom.dump id element xu yu zu c_energy
dump_modify custom element Si O sort -1
dump each all custom 10 each.*.dump id type x y z
dump positions all xyz 10 positions.xyz
dump_modify positions element Si O
run 20
"""
EDGES = numpy.array([4, 5, 6])
VELOCITY = numpy.array([0.75, -0.5, 0.25])
UNWRAPPED = numpy.array([[[1, 2, 3], [3.5, 0.5, 1]] + time * VELOCITY for time in range(3)])


class Dumps(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = pathlib.Path(scratch.name)
        subprocess.run([PROGRAM], input=SCRIPT, text=True, cwd=cls.folder, stdout=subprocess.DEVNULL, check=True)

    def read(self, name, positions, file_format="lammps-dump-text"):
        frames = ase.io.read(self.folder / name, index=":", format=file_format)
        assert_allclose([frame.positions for frame in frames], positions, atol=1e-5)
        return frames

    def test_atom(self):
        last = self.read("scaled.dump", UNWRAPPED % EDGES)[-1]
        assert_allclose(last.cell.lengths(), EDGES)
        self.assertEqual(list(last.pbc), [True, True, False])
        self.assertEqual(list(last.numbers), [1, 2])

    def test_compressed(self):
        self.read("packed.dump.gz", UNWRAPPED % EDGES)

    def test_custom(self):
        last = self.read("custom.dump", UNWRAPPED)[-1]
        self.assertEqual(last.get_chemical_symbols(), ["Si", "O"])
        masses = numpy.pi / 6 * numpy.array([1, 3])
        assert_allclose(last.arrays["c_energy"].ravel(), masses * (VELOCITY @ VELOCITY) / 2, rtol=1e-5)

    def test_a_file_for_each_step(self):
        self.read("each.10.dump", UNWRAPPED[1:2] % EDGES)

    def test_xyz(self):
        last = self.read("positions.xyz", UNWRAPPED % EDGES, "xyz")[-1]
        self.assertEqual(last.get_chemical_symbols(), ["Si", "O"])


if __name__ == "__main__":
    PROGRAM = pathlib.Path(sys.argv.pop(1)).resolve()
    unittest.main()
