"""`python -m subspace_coint` is the `subspace-coint` command."""

import sys

from subspace_coint.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
