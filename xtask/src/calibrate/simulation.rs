//! Simulation problems.

use howsure::plan::{self, Output};
use howsure::sim::{CallOption, Family, Inventory, Metric, Queue};
use howsure::{Input, Method, Model, Report, Result, Settings, Stream};
use statrs::distribution::{ContinuousCDF, Normal};

use super::problem::{Problem, TRUTH, poisson, shipped};

/// An input's true distribution.
enum Law {
    Poisson(f64),
    /// Given by its inverse CDF.
    Quantile(Box<dyn Fn(f64) -> f64 + Sync>),
}

impl Law {
    fn exponential(rate: f64) -> Self {
        Self::Quantile(Box::new(move |u| -(1.0 - u).ln() / rate))
    }

    fn lognormal(mean: f64, sigma: f64) -> Self {
        Self::Quantile(Box::new(move |u| {
            mean * (sigma * (Normal::standard().inverse_cdf(u) - sigma / 2.0)).exp()
        }))
    }

    /// A shipped column, scaled to `mean`.
    fn population(file: &str, column: &str, mean: f64) -> Self {
        let values = shipped(file, &[column]).concat();
        let scale = mean * values.len() as f64 / values.iter().sum::<f64>();
        Self::Quantile(Box::new(move |u| scale * values[(u * values.len() as f64) as usize]))
    }

    /// The value at `u`, if the law has an inverse CDF, and otherwise a draw.
    fn value(&self, u: f64, stream: &mut Stream) -> f64 {
        match self {
            Self::Poisson(mean) => poisson(*mean, stream),
            Self::Quantile(quantile) => quantile(u),
        }
    }
}

struct Simulation {
    name: String,
    models: Vec<Box<dyn Model>>,
    inputs: Vec<(Law, usize)>,
    family: Option<Family>,
    known: Option<f64>,
}

impl Simulation {
    fn new(about: &str, models: Vec<Box<dyn Model>>, inputs: Vec<(Law, usize)>, known: Option<f64>) -> Self {
        let sizes: Vec<String> = inputs.iter().map(|(_, size)| size.to_string()).collect();
        Self { name: format!("{about}, n = {}", sizes.join(" and ")), models, inputs, family: None, known }
    }

    fn named(&self) -> Vec<(&str, &dyn Model)> {
        ["first", "second"].into_iter().zip(self.models.iter().map(|model| &**model)).collect()
    }
}

impl Problem for Simulation {
    fn name(&self) -> &str {
        &self.name
    }

    fn truth(&self) -> Result<f64> {
        const GRID: usize = 200_000;
        if let Some(known) = self.known {
            return Ok(known);
        }
        let mut stream = TRUTH.stream();
        let mut inputs = Vec::new();
        for (at, (law, _)) in self.inputs.iter().enumerate() {
            let values: Vec<f64> =
                (0..GRID).map(|k| law.value((k as f64 + 0.5) / GRID as f64, &mut stream)).collect();
            inputs.push(Input::new(at.to_string(), values)?);
        }
        let settings = Settings::new().method(Method::Crude).budget(1_000_000).seed(TRUTH.value());
        let report = howsure::compare_models(&self.named(), &inputs, &settings)?;
        Ok(report.differences.first().map_or(report.result().estimate, |difference| difference.estimate))
    }

    fn analyse(&self, stream: &mut Stream, settings: &[Settings]) -> Result<Vec<Report>> {
        let mut inputs = Vec::new();
        for (at, (law, size)) in self.inputs.iter().enumerate() {
            let values: Vec<f64> = (0..*size).map(|_| law.value(stream.uniform(), stream)).collect();
            let input = Input::new(at.to_string(), values)?;
            inputs.push(if let Some(family) = self.family { input.fitted(family)? } else { input });
        }
        let plan = plan::simulation(&inputs, &settings[0])?;
        let (mut runner, mut values) = (plan.runner(), Vec::new());
        for run in 0..plan.runs() {
            values.extend(self.models.iter().map(|model| model.run(runner.run(run))));
        }
        let outputs: Vec<Output> =
            self.named().iter().map(|&(name, model)| Output::new(name, model.bounds())).collect();
        settings
            .iter()
            .map(|settings| plan::simulation(&inputs, settings)?.compare(&outputs, &values))
            .collect()
    }
}

pub(super) fn problems() -> Result<Vec<Box<dyn Problem>>> {
    let stock = |up_to: f64| Inventory::new(20.0, up_to).map(|model| Box::new(model) as Box<dyn Model>);
    let queue = |servers, customers, metric| -> Result<Box<dyn Model>> {
        Ok(Box::new(Queue::new(servers)?.customers(customers)?.metric(metric)?))
    };
    let (late, wait) =
        (|limit| queue(1, 20, Metric::WaitExceeds(limit)), |customers| queue(1, customers, Metric::MeanWait));
    let markov = |rate, arrivals, services| {
        vec![(Law::exponential(rate), arrivals), (Law::exponential(1.0), services)]
    };
    let served = |service| vec![(Law::exponential(0.7), 100), (service, 100)];
    let demand = |mean, size| vec![(Law::Poisson(mean), size)];
    let returns = |size| vec![(Law::lognormal(0.15f64.exp(), 0.15), size)];
    let servers = |count| {
        [count, count + 1]
            .map(|count| queue(count, 50, Metric::MeanWait))
            .into_iter()
            .collect::<Result<Vec<_>>>()
    };
    let coal = Law::population("coal_intervals.csv", "days", 1.0);
    let visits = vec![(Law::population("randhie.csv", "mdvis", 15.0), 100)];

    let new = Simulation::new;
    let fitted =
        new("inventory (20,45), Poisson fitted", vec![stock(45.0)?], demand(30.0, 20), Some(131.379));
    let problems = [
        new("P(20th wait > 2)", vec![late(2.0)?], markov(0.5, 60, 30), Some(0.1817)),
        new("P(20th wait > 2)", vec![late(2.0)?], markov(0.5, 200, 100), Some(0.1817)),
        new("P(20th wait > 2)", vec![late(2.0)?], markov(0.5, 2000, 1000), Some(0.1817)),
        new("mean wait, load 0.8", vec![wait(50)?], markov(0.8, 30, 30), Some(2.540)),
        new("mean wait, load 0.8", vec![wait(50)?], markov(0.8, 100, 100), Some(2.540)),
        new("inventory (20,45)", vec![stock(45.0)?], demand(30.0, 10), Some(131.379)),
        new("inventory (20,45)", vec![stock(45.0)?], demand(30.0, 50), Some(131.379)),
        new("inventory (20,45)", vec![stock(45.0)?], demand(30.0, 10_000), Some(131.379)),
        Simulation { family: Some(Family::Poisson), ..fitted },
        new("inventory (20,60), demand as randhie.csv", vec![stock(60.0)?], visits, None),
        new("mean wait, load 0.8", vec![wait(50)?], markov(0.8, 10, 10), Some(2.540)),
        new("mean wait, load 0.8", vec![wait(50)?], markov(0.8, 3000, 12), Some(2.540)),
        new("mean wait of 200, load 0.95", vec![wait(200)?], markov(0.95, 50, 50), None),
        new("mean wait of 200, load 0.95", vec![wait(200)?], markov(0.95, 500, 500), None),
        new("mean wait of 200, load 0.7", vec![wait(200)?], markov(0.7, 300, 300), None),
        new("mean wait, lognormal service", vec![wait(50)?], served(Law::lognormal(1.0, 1.0)), None),
        new("mean wait, service as coal_intervals.csv", vec![wait(50)?], served(coal), None),
        new("P(20th wait > 6), about 2%", vec![late(6.0)?], markov(0.5, 100, 100), None),
        new("P(20th wait > 10), about 0.2%", vec![late(10.0)?], markov(0.5, 500, 500), None),
        new("call option", vec![Box::new(CallOption::new())], returns(50), Some(29.98275)),
        new("call option", vec![Box::new(CallOption::new())], returns(500), Some(29.98275)),
        new("inventory (20,40) - (20,50)", vec![stock(40.0)?, stock(50.0)?], demand(25.0, 50), Some(6.944)),
        new("mean wait, 2 - 3 servers, load 1.6", servers(2)?, markov(1.6, 50, 50), None),
        new("mean wait, 3 - 4 servers, load 1.6", servers(3)?, markov(1.6, 80, 80), None),
    ];
    Ok(problems.into_iter().map(|problem| Box::new(problem) as Box<dyn Problem>).collect())
}
