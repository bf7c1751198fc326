"""DPD with the stochastic Hamiltonian formulation, as a LAMMPS plugin.

Every start of `lmp` imports this module, so it must stay light.
"""

import ctypes
import os


def plugin_directory() -> str:
    """Return the folder of shfplugin.so, for the entry-point group `lammps.plugins`.

    LAMMPS's wheel calls this during `import lammps`, which is also our one chance to load its MPI.
    """
    _load_mpi()
    return os.path.join(os.path.dirname(__file__), "plugins")


def _load_mpi() -> None:
    """Load the MPI that `lmp` would get.

    The wheel adds its MPICH to LD_LIBRARY_PATH, which is too late for the process that does so.
    """
    for folder in filter(None, os.environ.get("LD_LIBRARY_PATH", "").split(":")):
        try:
            ctypes.CDLL(os.path.join(folder, "libmpi.so.12"))
        except OSError:
            continue
        return
