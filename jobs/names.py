"""spark-submit launcher for `lexspark names`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["names", *sys.argv[1:]]))
