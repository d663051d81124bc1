"""The `mgc` command."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the command with the arguments of the process, and returns its exit status."""
    # Python's own handler would hold Ctrl-C back until the command ends.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.main(["mgc", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
