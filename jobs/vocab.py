"""spark-submit launcher for `lexspark vocab`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["vocab", *sys.argv[1:]]))
