"""spark-submit launcher for `lexspark compact`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["compact", *sys.argv[1:]]))
