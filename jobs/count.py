"""spark-submit launcher for `lexspark count`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["count", *sys.argv[1:]]))
