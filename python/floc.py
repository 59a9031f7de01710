"""Drive floc from Python, and get its particles and solutes as NumPy arrays.

    with floc.Simulation() as film:
        film.run_file("biofilm.in")
        diameters = film.column("diameter")
"""

from __future__ import annotations

import ctypes
import functools
import os
import sys
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Error", "Simulation", "version"]

_SONAME = "libfloc.so.0"


class Error(Exception):
    """floc refused something. The message says where, why and what would be right."""


def _find_library() -> str:
    """The library that was installed or built with this file, unless FLOC_LIBRARY names another."""
    if chosen := os.environ.get("FLOC_LIBRARY"):
        return chosen
    for folder in Path(__file__).resolve().parents:
        for path in (folder / _SONAME, folder / "build/.libs" / _SONAME, folder / ".libs" / _SONAME):
            if path.exists():
                return str(path)
    return _SONAME


@functools.lru_cache(maxsize=None)
def _library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(_find_library())
    except OSError as error:
        raise Error(f"{error}; build or install floc, or set FLOC_LIBRARY to its library's path") from error
    pointer, text, count, status = ctypes.c_void_p, ctypes.c_char_p, ctypes.c_int64, ctypes.c_int
    copying = (status, [pointer, text, pointer, count])
    for name, (result, parameters) in {
        "open": (pointer, [pointer]),
        "close": (None, [pointer]),
        "run_file": (status, [pointer, text]),
        "run_text": (status, [pointer, text]),
        "run_words": (status, [pointer, ctypes.c_int, pointer]),
        "get_value": (status, [pointer, text, pointer]),
        "get_vector": (status, [pointer, text, pointer, count, pointer]),
        "particle_count": (count, [pointer]),
        "get_column": copying,
        "set_column": copying,
        "grid_shape": (None, [pointer, pointer]),
        "get_field": copying,
        "set_field": copying,
        "error": (text, [pointer]),
        "version": (text, []),
    }.items():
        function = getattr(library, f"floc_{name}")
        function.restype, function.argtypes = result, parameters
    return library


def _encode(text: str | os.PathLike[str]) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError("text for floc cannot hold a zero byte")
    return encoded


def version() -> str:
    return os.fsdecode(_library().floc_version())


class Simulation:
    """One simulation. Several may be open at once; use each from one thread at a time.

    Arrays are copies, and values are in the script's units. A method that fails raises Error, and leaves the
    simulation usable.
    """

    def __init__(self, *, quiet: bool = True, **variables: object) -> None:
        """Unless it is `quiet`, it prints as the floc program does. Other keywords act as -var does."""
        self._handle: int | None = None
        self._library = _library()
        screen = None if quiet else ctypes.c_void_p.in_dll(ctypes.CDLL(None), "stdout")
        self._handle = self._library.floc_open(screen)
        if not self._handle:
            raise MemoryError
        if message := self._library.floc_error(self._handle):
            raise Error(os.fsdecode(message))
        for name, value in variables.items():
            self.command("variable", name, "index", value)

    def close(self) -> None:
        if self._handle:
            self._library.floc_close(self._handle)
        self._handle = None

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        self.close()

    def _open_handle(self) -> int:
        if not self._handle:
            raise Error("this simulation is closed")
        return self._handle

    def _call(self, name: str, *arguments: object) -> None:
        if sys.stdout:
            sys.stdout.flush()  # so that floc's output comes after Python's
        if getattr(self._library, f"floc_{name}")(self._open_handle(), *arguments) != 0:
            raise Error(os.fsdecode(self._library.floc_error(self._handle)))

    def run_file(self, path: str | os.PathLike[str]) -> None:
        self._call("run_file", _encode(path))

    def run(self, script: str) -> None:
        """Runs one or more lines of script."""
        self._call("run_text", _encode(script))

    def command(self, *words: object) -> None:
        """Runs one command. Each word is taken as it is, so a file name may hold spaces, quotes or $."""
        self._call("run_words", len(words), (ctypes.c_char_p * len(words))(*(_encode(str(word)) for word in words)))

    def value(self, formula: str) -> float:
        """A formula with one value, such as "mass(all)" or "time/1[d]"."""
        result = ctypes.c_double()
        self._call("get_value", _encode(formula), ctypes.byref(result))
        return result.value

    def vector(self, formula: str) -> NDArray[np.float64]:
        """A formula that is a vector, such as "c_film"."""
        length = ctypes.c_int64()
        self._call("get_vector", _encode(formula), None, 0, ctypes.byref(length))
        values = np.empty(length.value)
        self._call("get_vector", _encode(formula), values.ctypes.data, values.size, ctypes.byref(length))
        return values

    @property
    def count(self) -> int:
        """The number of particles."""
        return int(self._library.floc_particle_count(self._open_handle()))

    def column(self, formula: str) -> NDArray[np.float64]:
        """A value or formula for each particle, in order of id."""
        values = np.empty(self.count)
        self._call("get_column", _encode(formula), values.ctypes.data, values.size)
        return values

    def set_column(self, name: str, values: ArrayLike) -> None:
        """Takes a value for each particle, in order of id, or one for all."""
        array = np.ascontiguousarray(np.broadcast_to(values, self.count), dtype=np.float64)
        self._call("set_column", _encode(name), array.ctypes.data, array.size)

    @property
    def grid_shape(self) -> tuple[int, ...]:
        """The number of grid cells along x, y and z."""
        cells = (ctypes.c_int64 * 3)()
        self._library.floc_grid_shape(self._open_handle(), cells)
        return tuple(cells)

    def field(self, solute: str) -> NDArray[np.float64]:
        """A solute's concentration, indexed [x, y, z]."""
        values = np.empty(self.grid_shape, order="F")
        self._call("get_field", _encode(solute), values.ctypes.data, values.size)
        return values

    def set_field(self, solute: str, values: ArrayLike) -> None:
        array = np.asfortranarray(np.broadcast_to(values, self.grid_shape), dtype=np.float64)
        self._call("set_field", _encode(solute), array.ctypes.data, array.size)
