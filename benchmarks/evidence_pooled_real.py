"""Backtests on the real systems, with the rank unknown: two tables of docs/which-method.md.

python -m benchmarks.evidence_pooled_real DATA_FOLDER OUT_FOLDER
"""

import argparse
import math
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import subspace_coint as sc
from benchmarks.evidence_pooled import print_table, shown
from benchmarks.real_systems import HORIZONS, ORIGINS, SYSTEMS, RealSystem

METHODS = ("johansen", "cca", "acca", "cca2", "ssats", "ssecm", "qml", "pooled")


def series(system: RealSystem, folder: Path) -> pd.DataFrame:
    table = pd.read_csv(folder / system.file, dtype={"date": str}, index_col="date")
    table.index = pd.PeriodIndex(map(pd.Period, table.index))
    table = table.loc[system.start : system.end]
    return (100 * np.log(table[list(system.logged)])).join(table[list(system.as_given)])


def ratios(y: pd.DataFrame, saved: Path) -> pd.DataFrame:
    """Each method's MSE over Johansen's, by series and horizon."""
    if not saved.exists():
        step = math.ceil(len(y) // 2 / ORIGINS)
        with warnings.catch_warnings(action="ignore", category=sc.CointWarning):
            record = sc.backtest(y, METHODS, horizons=HORIZONS, step=step, baseline="johansen")
        record.table.to_csv(saved, index=False)
    return pd.read_csv(saved)


def log_ratios(table: pd.DataFrame, method: str) -> np.ndarray:
    """By horizon, the mean over the series."""
    own = table[table["method"] == method]
    return np.log(own["ratio"]).groupby(own["horizon"]).mean().to_numpy()


def by_system(name: str, y: pd.DataFrame, table: pd.DataFrame) -> dict[str, object]:
    row = {"system": name, "m": y.shape[1], "T": len(y), "origins": table["count"].max()}
    values = np.exp(log_ratios(table, "pooled"))
    return row | {f"h = {h}": f"{value:.2f}" for h, value in zip(HORIZONS, values, strict=True)}


def by_method(method: str, tables: list[pd.DataFrame]) -> dict[str, object]:
    """The standard errors take the systems as independent draws."""
    logs = np.array([log_ratios(table, method) for table in tables])
    values = np.exp(logs.mean(axis=0))
    stderrs = values * logs.std(axis=0, ddof=1) / math.sqrt(len(logs))
    cells = zip(HORIZONS, values, stderrs, strict=True)
    failed = sum(table.loc[table["method"] == method, "failed"].max() for table in tables)
    means = {f"h = {h}": shown(value, stderr, ".3f") for h, value, stderr in cells}
    return {"method": f"`{method}`" if method in METHODS else method} | means | {"failed": failed}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the CSV files")
    parser.add_argument("out", type=Path, help="where finished backtests are kept")
    folders = parser.parse_args()
    folders.out.mkdir(parents=True, exist_ok=True)
    data = {name: series(system, folders.data) for name, system in SYSTEMS.items()}
    tables = {
        name: ratios(y, folders.out / f"real-{number}.csv")
        for number, (name, y) in enumerate(data.items(), 1)
    }
    print_table("By system", (by_system(name, y, tables[name]) for name, y in data.items()))
    others = [*METHODS[1:], "random walk", "VAR in differences"]
    print_table("By method", (by_method(method, list(tables.values())) for method in others))


if __name__ == "__main__":
    main()
