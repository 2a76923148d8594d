"""The `htgs` command. Each command imports what it needs when it runs, so that none pays for another's libraries."""

import os
import sys

from htgs.cli.terminal import ExitStatus, prepare_streams, tell, tell_faults
from htgs.errors import InputError


def main(arguments: list[str] | None = None) -> None:
    # The solver's arrays are small: more threads only add start-up time, and fight other solves for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    prepare_streams()
    try:
        from htgs.cli.app import app

        app(arguments, prog_name="htgs")
    except InputError as error:
        tell_faults(error)
        sys.exit(ExitStatus.BAD_INPUT)
    except KeyboardInterrupt:
        tell("Interrupted.")
        sys.exit(ExitStatus.INTERRUPTED)
