"""The ellzero command, which hands over to the program inside the package.

It lies outside the package so that starting it does not import pandas.
"""

import os
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(__file__), "ellzero", "_bin", "ellzero")
    try:
        if sys.platform == "win32":
            import signal
            import subprocess

            # Windows cannot replace a process. Ctrl-C reaches both, and the program answers it.
            signal.signal(signal.SIGINT, lambda *_: None)
            sys.exit(subprocess.call([program + ".exe", *sys.argv[1:]]))
        else:
            os.execv(program, [program, *sys.argv[1:]])
    except OSError as error:
        print(f"ellzero: cannot start {program}: {error.strerror}; install the package again", file=sys.stderr)
        sys.exit(2)
