"""Fit SIDARTHE by scipy's least_squares from random starts, until the SSE reaches a target.

Reads the problem from the JSON file that it is given, and prints the CPU seconds and the SSE as JSON. The time
leaves out start-up, and stops at the first evaluation that reaches the target, even in mid-descent.
"""

import json
import os
import sys
import time

# Idle BLAS threads would count as CPU time.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
from numpy.typing import NDArray  # noqa: E402
from scipy.integrate import odeint  # noqa: E402
from scipy.optimize import least_squares  # noqa: E402

Vector = NDArray[np.float64]
COMPARTMENTS = "SIDARTHE"
RATES = "alpha beta gamma delta epsilon theta zeta eta mu nu tau lambda rho kappa xi sigma".split()
DRAWS_PER_START = 8
# least_squares takes differences over steps of 1.5e-8. A looser integration fills them with noise, and a tighter
# one only costs time: of 1e-7, 1e-9, 1e-10 and 1e-12, this reaches the target soonest. Neither x_scale="jac" nor
# the method dogbox helps.
TOLERANCE = 1e-10


class Done(Exception):
    """The target or the time limit is reached."""


def sidarthe(y: Vector, _: float, rates: list[float], population: float) -> list[float]:
    s, i, d, a, r, t, _h, _e = y.tolist()
    alpha, beta, gamma, delta, epsilon, theta, zeta, eta, mu, nu, tau, lam, rho, kappa, xi, sigma = rates
    infections = s * (alpha * i + beta * d + gamma * a + delta * r) / population
    return [
        -infections,
        infections - (epsilon + zeta + lam) * i,
        epsilon * i - (eta + rho) * d,
        zeta * i - (theta + mu + kappa) * a,
        eta * d + theta * a - (nu + xi) * r,
        mu * a + nu * r - (sigma + tau) * t,
        lam * i + rho * d + kappa * a + xi * r + sigma * t,
        tau * t,
    ]


def search(
    initial: list[float], data: dict[str, list[float]], start: Vector, target: float, limit: float, seed: int
) -> dict[str, float]:
    columns = [COMPARTMENTS.index(name) for name in data]
    observed = np.array(list(data.values())).T
    days = np.arange(len(observed), dtype=float)
    random = np.random.default_rng(seed)
    best, began = np.inf, time.process_time()

    def residuals(rates: Vector) -> Vector:
        nonlocal best
        # odeint (LSODA) is scipy's fastest integrator for a right-hand side in Python.
        states = odeint(sidarthe, initial, days, args=(rates.tolist(), sum(initial)), rtol=TOLERANCE, atol=TOLERANCE)
        errors = (states[:, columns] - observed).ravel()
        best = min(best, float(errors @ errors))
        if best <= target or time.process_time() - began > limit:
            raise Done
        return errors

    try:
        while True:
            least_squares(residuals, start, bounds=(0, 1), max_nfev=400)
            draws = 10 ** random.uniform(-3, 0, (DRAWS_PER_START, 16))
            start = min(draws, key=lambda rates: float(np.sum(residuals(rates) ** 2)))
    except Done:
        return {"seconds": time.process_time() - began, "sse": best}


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        problem = json.load(file)
    initial = [problem["initial"][name] for name in COMPARTMENTS]
    first = np.array([problem["first"][name] for name in RATES])
    json.dump(search(initial, problem["data"], first, problem["target"], problem["limit"], problem["seed"]), sys.stdout)


if __name__ == "__main__":
    main()
