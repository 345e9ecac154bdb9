"""spark-submit launcher for `lexspark stats`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["stats", *sys.argv[1:]]))
