"""gretl and R's urca, where they are installed. Each times its own fits, without start-up."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np


class Timed(NamedTuple):
    seconds: float
    largest_eigenvalue: float


_GRETL = """
set verbose off
matrix Y = mread("{folder}/y.bin")
nulldata {rows} --preserve
setobs 1 1 --special-time-series
list L = mat2list(Y)
scalar best = 1e9
loop {rounds}
    set stopwatch
    loop {calls}
        vecm {lags} 1 L --silent
    endloop
    scalar taken = $stopwatch / {calls}
    best = xmin(best, taken)
endloop
matrix values = $evals
printf "RESULT %.17g %.17g\\n", best, values[1]
"""

_URCA = """
suppressMessages(library(urca))
file <- file("{folder}/y.bin", "rb")
invisible(readBin(file, "raw", 27))
y <- matrix(readBin(file, "double", {rows} * {series}), {rows})
colnames(y) <- paste0("y", 1:{series})
best <- Inf
for (round in 1:{rounds}) {{
    began <- Sys.time()
    for (call in 1:{calls}) fit <- ca.jo(y, K = {lags}, spec = "transitory")
    best <- min(best, as.numeric(Sys.time() - began, units = "secs") / {calls})
}}
cat("RESULT", format(c(best, fit@lambda[1]), digits = 17), "\\n")
"""


def gretl(y: np.ndarray, lags: int, calls: int, rounds: int) -> Timed | None:
    return _run(["gretlcli", "-b"], "fit.inp", _GRETL, y, lags=lags, calls=calls, rounds=rounds)


def urca(y: np.ndarray, lags: int, calls: int, rounds: int) -> Timed | None:
    return _run(["Rscript"], "fit.R", _URCA, y, lags=lags, calls=calls, rounds=rounds)


def _run(
    command: list[str], name: str, script: str, y: np.ndarray, **settings: int
) -> Timed | None:
    if not shutil.which(command[0]):
        return None
    with tempfile.TemporaryDirectory() as folder:
        header = b"gretl_binary_matrix" + np.array(y.shape, "<i4").tobytes()
        Path(folder, "y.bin").write_bytes(header + y.astype("<f8").tobytes(order="F"))
        shape = {"rows": len(y), "series": y.shape[1]}
        text = script.format(folder=Path(folder).as_posix(), **shape, **settings)
        Path(folder, name).write_text(text)
        done = subprocess.run([*command, name], cwd=folder, capture_output=True, text=True)
    for line in done.stdout.splitlines():
        if line.startswith("RESULT"):
            return Timed(*map(float, line.split()[1:]))
    if "no package called" in done.stderr:
        return None
    raise RuntimeError(f"{command[0]} failed:\n{done.stdout}\n{done.stderr}")
