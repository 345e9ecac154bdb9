"""spark-submit launcher for `lexspark mix`."""

import sys

from lexspark.cli import main

if __name__ == "__main__":
    sys.exit(main(["mix", *sys.argv[1:]]))
