"""spark-submit launcher for `lexspark ingest`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["ingest", *sys.argv[1:]]))
