"""spark-submit launcher for `lexspark estimate`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["estimate", *sys.argv[1:]]))
