"""Holds floc to the headers of its releases, in tests/files/interface-*. Usage: test_interface.py PROGRAM"""

import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TESTS = Path(__file__).resolve().parent
RELEASES = sorted(TESTS.glob("files/interface-*"))
PROGRAM = Path(sys.argv.pop(1)).resolve()

# Plugins make these, or arrays of them, or pass them by value, so they cannot even grow.
FIXED = {"floc_argument", "floc_special", "floc_list", "floc_type_range", "floc_varying", "floc_column",
         "floc_sample", "floc_totals", "floc_outline", "floc_surface_contact", "floc_coefficient", "floc_neighbour",
         "floc_mesh", "floc_face"}


def declarations(folder):
    """The body of each struct and named enum, and the prototype of each exported function, without blanks."""
    code = "".join(re.sub(r"//.*", "", header.read_text()) for header in sorted(folder.glob("floc/*.h")))
    found = re.findall(r"(?:struct|enum) (floc_\w+) \{(.*?)\}", code, re.DOTALL)
    functions = re.findall(r"^FLOC_EXPORT (.*?(floc_\w+)\(.*?);", code, re.DOTALL | re.M)
    found += [(name, prototype) for prototype, name in functions]
    found += re.findall(r"^enum \{ (FLOC_\w+)(.*?)\}", code, re.M)
    return {name: re.sub(r"\s", "", body) for name, body in found}


class Interface(unittest.TestCase):
    def test_declarations_have_only_grown_at_their_end(self):
        present = declarations(TESTS.parent / "core/include")
        self.assertTrue(RELEASES)
        for release in RELEASES:
            released = declarations(release)
            self.assertLessEqual(FIXED | {"floc_host", "floc_style", "floc_stage", "floc_open"}, set(released))
            for name, body in released.items():
                with self.subTest(name):
                    self.assertEqual(present[name] if name in FIXED else present[name][:len(body)], body)

    def test_a_module_built_for_a_release_runs(self):
        for release in RELEASES:
            with tempfile.TemporaryDirectory() as folder:
                build = ["cc", "-shared", "-fPIC", "-I", release, release / "plugin.c", "-o", "old.so", "-lm"]
                subprocess.run(build, cwd=folder, check=True)
                use = [PROGRAM, release / "use.in", "-var", "plugin", "old.so"]
                output = subprocess.check_output(use, cwd=folder, text=True)
            expected = re.search(r"# expect found is (.*)", (release / "use.in").read_text())[1]
            self.assertIn(f"found = {expected}\n", output)


if __name__ == "__main__":
    unittest.main()
