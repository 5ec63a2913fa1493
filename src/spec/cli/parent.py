"""Waits until the process that started this one has ended. Nothing here may import numpy."""

import os
import sys
import time

VARIABLE = "SPEC_PARENT"  # of the environment. In a venv on Windows, a launcher stands between


def number() -> int:
    """That of the process to wait for."""
    if sys.platform == "win32" and VARIABLE in os.environ:
        return int(os.environ[VARIABLE])
    return os.getppid()


if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _SYNCHRONIZE = 0x00100000
    _FOR_EVER = 0xFFFFFFFF
    _NO_SUCH_PROCESS = 87  # ERROR_INVALID_PARAMETER

    def wait_for(parent: int) -> bool:
        """True once it has ended, or False if that cannot be told. `getppid` never changes here."""
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.OpenProcess.restype = wintypes.HANDLE
        handle = kernel.OpenProcess(_SYNCHRONIZE, 0, parent)
        if not handle:
            return ctypes.get_last_error() == _NO_SUCH_PROCESS
        outcome = kernel.WaitForSingleObject(wintypes.HANDLE(handle), wintypes.DWORD(_FOR_EVER))
        return bool(outcome == 0)

else:

    def wait_for(parent: int) -> bool:
        """True once it has ended, which gives this process another parent."""
        while os.getppid() == parent:
            time.sleep(0.5)
        return True
