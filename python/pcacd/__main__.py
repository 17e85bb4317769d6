"""The `pcacd` command."""

import signal
import sys

from . import _native


def main() -> int:
    # The program handles Ctrl-C itself, and Python's handler cannot run while it does its work.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(sys.argv)


if __name__ == "__main__":
    sys.exit(main())
