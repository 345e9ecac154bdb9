"""spark-submit launcher for `lexspark stories`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["stories", *sys.argv[1:]]))
