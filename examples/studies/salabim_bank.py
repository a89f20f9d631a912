"""A salabim model of a bank. Would a third clerk help?"""

from typing import Any

import numpy as np
import salabim as sim

import howsure


class Customer(sim.Component):  # type: ignore[misc]
    """Waits for a clerk, and is served."""

    def process(self, clerks: sim.Resource, service: sim.Exponential) -> None:
        """Take the service time on arrival, so that every scenario sees the same customers."""
        duration = service.sample()
        self.request(clerks)
        self.hold(duration)


def bank(arrivals: float, service: float, clerks: int, seed: int) -> dict[str, float]:
    """The model as a salabim user has it: the lunch rush, in minutes."""
    env = sim.Environment(random_seed=seed)
    desk = sim.Resource(capacity=clerks)
    times = sim.Exponential(service)
    sim.ComponentGenerator(Customer, iat=sim.Exponential(rate=arrivals), clerks=desk, service=times)
    env.run(till=90)
    return {"wait": desk.requesters().length_of_stay.mean(), "busy": desk.occupancy.mean()}


def model(x: dict[str, Any], rng: np.random.Generator, clerks: int) -> dict[str, float]:
    """Run it on howsure's inputs and seed. Left alone, salabim uses one seed for every run."""
    return bank(x["arrivals"], x["service"].mean, clerks, seed=int(rng.integers(2**31)))


inputs = {"arrivals": howsure.Rate(270, 900), "service": howsure.Mean(5.2, sd=4.9, n=80)}
scenarios = {"today": {"clerks": 2}, "third clerk": {"clerks": 3}}
print(howsure.simulation(model, inputs, scenarios=scenarios, baseline="today", rng=7))
