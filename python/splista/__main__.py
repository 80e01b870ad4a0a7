"""python -m splista is the splista command, for when that is not on PATH."""

import os
import subprocess
import sys

from ._program import find_program

if __name__ == "__main__":
    command = [find_program(), *sys.argv[1:]]
    if sys.platform == "win32":  # whose exec does not wait
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
