"""spark-submit launcher for `lexspark tag`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["tag", *sys.argv[1:]]))
