"""spark-submit launcher for `lexspark backtest`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["backtest", *sys.argv[1:]]))
