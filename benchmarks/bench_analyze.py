"""What a user waits for: the import, and the main job. Each runs in a fresh process."""

import subprocess
import sys
from collections.abc import Callable, Iterator

from benchmarks.harness import Row, seconds


def python(*arguments: str) -> Callable[[], object]:
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def measure() -> Iterator[Row]:
    ours, peer = seconds(
        python("-m", "subspace_coint", "analyze"), python("-c", "import statsmodels.api")
    )
    yield Row("`analyze` on the US example", ours, "`import statsmodels.api`", peer, at_most=3)
    # The import alone loads nothing, so the second row also has what a first fit needs.
    bare, ready, peer = seconds(
        python("-c", "import subspace_coint"),
        python("-c", "from subspace_coint import johansen"),
        python("-c", "import pandas, scipy.linalg"),
    )
    base = "`import pandas, scipy.linalg`"
    yield Row("`import subspace_coint`", bare, base, peer, at_most=1.5)
    yield Row("`from subspace_coint import johansen`", ready, base, peer, at_most=1.5)
