"""Scores topologies of the six-region seiqrdp study in a loop over scipy's solve_ivp.

usage: topologies.py EXAMPLE RESULTS COUNT METHOD

EXAMPLE is the example's folder, and RESULTS is Pendolo's result folder for it. The script scores COUNT evenly spaced
rows of the ranking again, at the loosest tolerance that is as accurate as Pendolo's scores. It prints the CPU seconds
of that loop alone, its rtol, its largest relative error, and Pendolo's.
"""

import csv
import json
import sys
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Array = NDArray[np.float64]


def read(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def main(example: Path, results: Path, count: int, method: str) -> None:
    nodes = read(example / "nodes.csv")
    index = {node["id"]: i for i, node in enumerate(nodes)}
    population, beta, alpha, omega, onset, delta, recovery, death = (
        np.array([float(node[column]) for node in nodes])
        for column in ("population", "beta", "alpha", "omega", "lambda", "delta", "gamma_R", "gamma_D")
    )
    flows = {f"{row['origin']} > {row['destination']}": row for row in read(example / "flows.csv")}
    manifest = json.loads((results / "manifest.json").read_text(encoding="utf-8"))
    days = manifest["scenario"]["days"]
    links = [flows[candidate["name"]] for candidate in manifest["details"]["candidates"]]
    homes, works = (np.array([index[link[end]] for link in links]) for end in ("origin", "destination"))
    shares = np.array([float(link["count"]) for link in links]) / population[homes]

    # The rows are S, E, I, Q, R, D, P and the infections so far.
    start = np.zeros((8, len(nodes)))
    for state in manifest["scenario"]["initial"]:
        start[1:7, index[state["place"]]] = [state[name] for name in "EIQRDP"]
    start[0] = population - start.sum(axis=0)

    def derivative(_: float, flat: Array, coupling: Array) -> Array:
        y = flat.reshape(start.shape)
        s, e, i, q, p = y[0], y[1], y[2], y[3], y[6]
        infections = beta * i * s / y[:7].sum(axis=0)
        sheltering, onsets, reports = alpha * s - omega * p, onset * e, delta * i
        recoveries, deaths = recovery * q, death * q
        return np.concatenate((
            coupling @ s - infections - sheltering, infections - onsets, coupling @ i + onsets - reports,
            reports - recoveries - deaths, recoveries, deaths, sheltering, infections,
        ))

    def scores(rows: list[dict[str, str]], rtol: float, method: str) -> Array:
        """Returns the infections and the highest daily prevalence of each topology."""
        found = []
        for row in rows:
            coupling = np.zeros((len(nodes), len(nodes)))
            coupling[works, homes] = float(row["strength"]) * shares * [letter == "o" for letter in row["topology"]]
            coupling -= np.diag(coupling.sum(axis=0))
            solution = solve_ivp(
                derivative, (0, days), start.ravel(), method, np.arange(days + 1),
                args=(coupling,), rtol=rtol, atol=rtol
            )
            totals = solution.y.reshape(*start.shape, -1).sum(axis=1)
            found.append((totals[7, -1], totals[1:4].sum(axis=0).max()))
        return np.array(found)

    ranking = read(results / "ranking.csv")
    chosen = [ranking[k * len(ranking) // count] for k in range(count)]
    checked = chosen[:: max(count // 10, 1)]
    exact = scores(checked, 1e-13, "DOP853")

    def error(values: Array) -> float:
        return float(np.abs(values / exact - 1).max())

    wanted = error(np.array([(float(row["outcome"]), float(row["peak"])) for row in checked]))
    rtol = 1e-5
    while (reached := error(scores(checked, rtol, method))) > wanted and rtol > 1e-12:
        rtol /= 10**0.125
    began = time.process_time()
    scores(chosen, rtol, method)
    print(time.process_time() - began, rtol, reached, wanted)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), sys.argv[4])
