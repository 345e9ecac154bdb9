"""spark-submit launcher for `lexspark run`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["run", *sys.argv[1:]]))
