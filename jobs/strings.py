"""spark-submit launcher for `lexspark strings`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["strings", *sys.argv[1:]]))
