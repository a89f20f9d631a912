"""A Ciw network: triage, from which some go on to a doctor. Would a third doctor help?"""

from typing import Any

import ciw
import numpy as np

import howsure


def network(
    arrivals: float, triage: float, treatment: float, referred: float, doctors: int
) -> dict[str, float]:
    """The model as a Ciw user has it: one day, in hours."""
    simulation = ciw.Simulation(
        ciw.create_network(
            arrival_distributions=[ciw.dists.Exponential(arrivals), None],
            service_distributions=[ciw.dists.Exponential(1 / mean) for mean in (triage, treatment)],
            routing=[[0.0, referred], [0.0, 0.0]],
            number_of_servers=[1, doctors],
        )
    )
    simulation.simulate_until_max_time(10)
    records = simulation.get_all_records()
    waits = [60 * record.waiting_time for record in records if record.node == 2]
    return {
        "minutes for a doctor": float(np.mean(waits)) if waits else np.nan,
        "treated": len(waits),
    }


def model(x: dict[str, Any], rng: np.random.Generator, doctors: int) -> dict[str, float]:
    """Run it on howsure's inputs and seed."""
    ciw.seed(int(rng.integers(2**31)))
    return network(x["arrivals"], x["triage"].mean, x["treatment"].mean, x["referred"], doctors)


inputs = {
    "arrivals": howsure.Rate(412, 70),
    "referred": howsure.Share(58, 100),
    "triage": howsure.Mean(0.1, sd=0.09, n=60),
    "treatment": howsure.Mean(0.45, sd=0.4, n=45),
}
scenarios = {"today": {"doctors": 2}, "third doctor": {"doctors": 3}}
print(howsure.simulation(model, inputs, scenarios=scenarios, baseline="today", rng=7))
