"""spark-submit launcher for `lexspark embed`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["embed", *sys.argv[1:]]))
