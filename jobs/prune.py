"""spark-submit launcher for `lexspark prune`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["prune", *sys.argv[1:]]))
