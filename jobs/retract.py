"""spark-submit launcher for `lexspark retract`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["retract", *sys.argv[1:]]))
