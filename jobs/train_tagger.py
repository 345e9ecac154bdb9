"""spark-submit launcher for `lexspark train-tagger`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["train-tagger", *sys.argv[1:]]))
