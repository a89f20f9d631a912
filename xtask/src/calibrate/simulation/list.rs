//! The list of simulation problems.

use howsure::Result;
use howsure::sim::{CallOption, Family, Inventory, Metric, Queue};

use super::models::{Alternative, clinic, routes, shift, two_chains, unshared};
use super::sources::Law;
use super::sources::Source::{self, Counts, Days, Mean, Observed, Rates, Series};
use super::{Simulation, Wanted};
use crate::calibrate::problem::Problem;

pub(in crate::calibrate) fn problems() -> Result<Vec<Box<dyn Problem>>> {
    let held_out =
        held_out()?.into_iter().map(|problem| Simulation { name: problem.name + " †", ..problem });
    let all = [of_observations()?, of_hard_runs()?, of_studies()?].into_iter().flatten().chain(held_out);
    Ok(all.map(|problem| Box::new(problem) as Box<dyn Problem>).collect())
}

pub(super) fn stock(reorder: f64, up_to: f64) -> Result<Alternative> {
    Inventory::new(reorder, up_to).map(Alternative::of)
}

pub(super) fn wait(servers: usize, customers: usize) -> Result<Alternative> {
    Queue::new(servers)?.customers(customers).map(Alternative::of)
}

pub(super) fn late(servers: usize, limit: f64) -> Result<Alternative> {
    Queue::new(servers)?.metric(Metric::WaitExceeds(limit)).map(Alternative::of)
}

fn unshared_wait(customers: usize) -> Result<Alternative> {
    Ok(unshared(Queue::new(1)?.customers(customers)?, customers))
}

pub(super) fn markov(rate: f64, arrivals: usize, services: usize) -> [Source; 2] {
    [Observed(Law::exponential(rate), arrivals), Observed(Law::exponential(1.0), services)]
}

fn served(service: Law, size: usize) -> [Source; 2] {
    [Observed(Law::exponential(0.7), size), Observed(service, size)]
}

pub(super) fn demand(mean: f64, size: usize) -> [Source; 1] {
    [Observed(Law::Poisson(mean), size)]
}

pub(super) fn exponentials(inputs: usize, size: usize) -> Vec<Source> {
    (0..inputs).map(|_| Observed(Law::exponential(1.0), size)).collect()
}

/// P(x > `low`) − P(x > `high`) for an exponential x.
fn two_tails(low: f64, high: f64, size: usize) -> Simulation {
    let models = [low, high].map(|limit| Alternative::event(move |x| x > limit));
    Simulation::new(&format!("P(x > {low}) - P(x > {high})"), models, exponentials(1, size))
        .known((-low).exp() - (-high).exp())
}

/// P(`low` < x < `high`) for an exponential x.
fn window(low: f64, high: f64, size: usize) -> Simulation {
    let model = Alternative::event(move |x| low < x && x < high);
    Simulation::new(&format!("P({low} < x < {high})"), [model], exponentials(1, size))
        .known((-low).exp() - (-high).exp())
}

/// Gaps and services on the same days. A day with short gaps has long services.
fn days(rate: f64, days: usize, each: usize, power: f64) -> [Source; 2] {
    [(rate, power), (1.0, -power / 2.0)].map(|(rate, power)| Days {
        law: Law::exponential(rate),
        each,
        days,
        power,
    })
}

fn of_observations() -> Result<Vec<Simulation>> {
    let new = Simulation::new;
    let returns = |size| [Observed(Law::lognormal(0.15f64.exp(), 0.15), size)];
    let visits = [Observed(Law::population("randhie.csv", "mdvis", 15.0), 100)];
    let coal = Law::population("coal_intervals.csv", "days", 1.0);
    let fitted = Simulation::new("inventory (20,45), Poisson fitted", [stock(20.0, 45.0)?], demand(30.0, 20));
    let mut all = Vec::new();
    for (arrivals, services) in [(60, 30), (200, 100), (2000, 1000)] {
        all.push(new("P(20th wait > 2)", [late(1, 2.0)?], markov(0.5, arrivals, services)).known(0.1817));
    }
    for (arrivals, services) in [(10, 10), (3000, 12), (30, 30), (100, 100)] {
        all.push(new("mean wait, load 0.8", [wait(1, 50)?], markov(0.8, arrivals, services)).known(2.540));
    }
    for size in [10, 50, 10_000] {
        all.push(
            Simulation::new("inventory (20,45)", [stock(20.0, 45.0)?], demand(30.0, size)).known(131.379),
        );
    }
    all.extend([
        Simulation { family: Some(Family::Poisson), ..fitted.known(131.379) },
        Simulation::new("inventory (20,60), demand as randhie.csv", [stock(20.0, 60.0)?], visits),
        new("mean wait of 200, load 0.95", [wait(1, 200)?], markov(0.95, 50, 50)),
        new("mean wait of 200, load 0.95", [wait(1, 200)?], markov(0.95, 500, 500)),
        new("mean wait of 200, load 0.7", [wait(1, 200)?], markov(0.7, 300, 300)),
        new("mean wait, lognormal service", [wait(1, 50)?], served(Law::lognormal(1.0, 1.0), 100)),
        new("mean wait, service as coal_intervals.csv", [wait(1, 50)?], served(coal, 100)),
        new("P(20th wait > 6), about 2%", [late(1, 6.0)?], markov(0.5, 100, 100)),
        new("P(20th wait > 10), about 0.2%", [late(1, 10.0)?], markov(0.5, 500, 500)),
        Simulation::new("call option", [Alternative::of(CallOption::new())], returns(50)).known(29.98275),
        Simulation::new("call option", [Alternative::of(CallOption::new())], returns(500)).known(29.98275),
        Simulation::new(
            "inventory (20,40) - (20,50)",
            [stock(20.0, 40.0)?, stock(20.0, 50.0)?],
            demand(25.0, 50),
        )
        .known(6.944),
        Simulation::new(
            "mean wait, 2 - 3 servers, load 1.6",
            [wait(2, 50)?, wait(3, 50)?],
            markov(1.6, 50, 50),
        ),
        Simulation::new(
            "mean wait, 3 - 4 servers, load 1.6",
            [wait(3, 50)?, wait(4, 50)?],
            markov(1.6, 80, 80),
        ),
    ]);
    Ok(all)
}

/// Long runs, small budgets, runs that share no random numbers, many inputs, and narrow events.
fn of_hard_runs() -> Result<Vec<Simulation>> {
    let queue = |about, model| Simulation::new(about, [model], markov(0.8, 100, 100)).known(2.540);
    let mut unused = Vec::from(demand(30.0, 1000));
    unused.extend(exponentials(1, 5));
    let inventory = Inventory::new(20.0, 45.0)?;
    let ignoring = Alternative::of(move |run: &mut howsure::Run| howsure::Model::run(&inventory, run));
    Ok(vec![
        Simulation::new("mean wait of 5000, load 0.8", [wait(1, 5000)?], markov(0.8, 5000, 5000)).long(),
        queue("mean wait, load 0.8", wait(1, 50)?).budget(60),
        queue("mean wait, load 0.8", wait(1, 50)?).budget(100),
        queue("mean wait, no shared random numbers", unshared_wait(50)?),
        queue("mean wait, no shared random numbers", unshared_wait(50)?).budget(100),
        Simulation::new("inventory (20,45) and an unused input", [ignoring], unused).known(131.379),
        Simulation::new("two chains, ten inputs", [two_chains(10, 20)], exponentials(10, 40)),
        Simulation::new("two chains, ten inputs", [two_chains(10, 20)], exponentials(10, 40)).budget(100),
        two_tails(1.0, 1.05, 50),
        two_tails(4.0, 6.0, 50),
        window(0.8, 1.1, 200),
    ])
}

/// Summaries, days, ratios, quantiles and outputs that some runs lack.
fn of_studies() -> Result<Vec<Simulation>> {
    let visit = |size| Mean(Law::lognormal(1.0, 0.6), size);
    let hourly = || (0..24).map(|hour| 0.6 + 0.3 * (f64::from(hour) / 4.0).sin()).collect();
    let of_shift = |about: &str, size, wanted| {
        Simulation::new(about, [shift(60.0, 3.0)], markov(0.7, size, size)).wanted(wanted)
    };
    Ok(vec![
        Simulation::new("a share of 1%", [routes(&[20.0, 1.0], 200)], [Counts(vec![0.01], 100)]).known(1.19),
        Simulation::new("a share of 14%", [routes(&[5.0, 1.0], 200)], [Counts(vec![0.14], 100)]).known(1.56),
        Simulation::new(
            "counts of three routes",
            [routes(&[1.0, 3.0, 8.0], 200)],
            [Counts(vec![0.6, 0.3, 0.1], 80)],
        )
        .known(2.3),
        Simulation::new(
            "clinic, mostly from its rate",
            [clinic(50, 0.0)],
            [Rates(vec![0.7], 100.0), visit(5000)],
        ),
        Simulation::new(
            "clinic, mostly from 24 rates",
            [clinic(96, 0.0)],
            [Rates(hourly(), 100.0), visit(5000)],
        ),
        Simulation::new(
            "clinic, mostly from 24 rates",
            [clinic(96, 0.0)],
            [Rates(hourly(), 20.0), visit(5000)],
        ),
        Simulation::new("clinic, mostly from a mean", [clinic(50, 0.0)], [Rates(vec![0.7], 1e4), visit(40)]),
        Simulation::new("mean wait, days with their own pace", [wait(1, 50)?], days(0.6, 20, 50, 0.3)),
        of_shift("a ratio: wait for each customer", 200, Wanted::Ratio),
        of_shift("0.9 quantile of the longest wait", 100, Wanted::Quantile(2, 0.9)),
        of_shift("0.9 quantile of the longest wait", 5000, Wanted::Quantile(2, 0.9)),
        of_shift("median of the customers", 30, Wanted::Quantile(1, 0.5)),
        of_shift("mean of the waits over 3, if any", 1000, Wanted::Mean(3)),
    ])
}

/// Problems that played no part in choosing the method or its constants.
fn held_out() -> Result<Vec<Simulation>> {
    let new = Simulation::new;
    let mixed = [Rates(vec![0.5], 300.0), Mean(Law::exponential(1.0), 120), Counts(vec![0.08], 150)];
    let drifting = [Series(Law::exponential(0.6), 2000, 0.9), Observed(Law::exponential(1.0), 2000)];
    let of_shift = |about: &str, size, wanted| {
        Simulation::new(about, [shift(120.0, 4.0)], markov(0.75, size, size)).wanted(wanted)
    };
    let spread = |size| [Observed(Law::uniform(5.0, 60.0), size)];
    let mut all = vec![
        new("mean wait of 2000, 3 servers, load 2.55", [wait(3, 2000)?], markov(2.55, 2000, 2000))
            .long()
            .budget(400),
        new("mean wait of 1000, load 0.6", [wait(1, 1000)?], markov(0.6, 300, 300)).long(),
        new("mean wait of 500, no shared random numbers", [unshared_wait(500)?], markov(0.7, 1000, 1000))
            .long(),
        new("mean wait of 30, 2 servers, load 1.2", [wait(2, 30)?], markov(1.2, 40, 25)),
        new("mean wait of 100, load 0.6", [wait(1, 100)?], markov(0.6, 200, 200)).budget(60),
        new("mean wait, uniform service", [wait(1, 50)?], served(Law::uniform(0.5, 1.5), 40)),
        new(
            "mean wait, lognormal service with σ = 1.3",
            [wait(1, 50)?],
            served(Law::lognormal(0.8, 1.3), 200),
        ),
        new("P(20th wait > 1), 2 servers", [late(2, 1.0)?], markov(1.4, 100, 100)),
        new("P(20th wait > 3)", [late(1, 3.0)?], markov(0.7, 500, 500)).budget(100),
        new("mean wait, days with their own pace", [wait(1, 50)?], days(0.5, 10, 100, 0.25)),
        new("mean wait, gaps that drift", [wait(1, 50)?], drifting),
    ];
    all.extend([
        Simulation::new("inventory (30,80), uniform demand", [stock(30.0, 80.0)?], spread(25)),
        Simulation::new("inventory (30,80), uniform demand", [stock(30.0, 80.0)?], spread(400)).budget(100),
        Simulation::new("inventory (30,70) - (40,90)", [stock(30.0, 70.0)?, stock(40.0, 90.0)?], spread(40)),
        Simulation::new(
            "mean wait, 1 - 2 servers, load 0.7",
            [wait(1, 100)?, wait(2, 100)?],
            markov(0.7, 100, 100),
        ),
        Simulation::new(
            "P(20th wait > 1), 2 - 3 servers",
            [late(2, 1.0)?, late(3, 1.0)?],
            markov(1.4, 100, 100),
        ),
        Simulation::new("two chains, thirty inputs", [two_chains(30, 10)], exponentials(30, 25)),
        two_tails(2.0, 2.5, 30),
        two_tails(0.5, 0.7, 400),
        window(2.0, 3.0, 60),
        Simulation::new("a share of 3%", [routes(&[10.0, 1.0], 100)], [Counts(vec![0.03], 200)]).known(1.27),
        Simulation::new(
            "counts of five routes",
            [routes(&[1.0, 2.0, 0.5, 6.0, 9.0], 100)],
            [Counts(vec![0.4, 0.3, 0.2, 0.07, 0.03], 150)],
        )
        .known(1.79),
        Simulation::new("clinic with a rate, a mean and a share", [clinic(80, 4.0)], mixed),
        of_shift("a ratio: wait for each customer", 60, Wanted::Ratio),
        of_shift("0.95 quantile of the total wait", 1000, Wanted::Quantile(0, 0.95)),
        of_shift("0.25 quantile of the longest wait", 200, Wanted::Quantile(2, 0.25)),
        of_shift("mean of the waits over 4, if any", 500, Wanted::Mean(3)),
        Simulation::new(
            "0.9 quantile of the longest wait, two shifts",
            [shift(120.0, 4.0), shift(40.0, 4.0)],
            markov(0.75, 400, 400),
        )
        .wanted(Wanted::Quantile(2, 0.9)),
    ]);
    Ok(all)
}
