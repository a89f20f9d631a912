//! Problems for plain statistics. Every truth here is exact.

use std::f64::consts::{LN_2, LN_10};

use howsure::{BuiltinStatistic, Input, Report, Result, Sample, Settings, Statistic, Stream, plan};

use super::problem::{Problem, exponential, normal, poisson, shipped};

/// Draws one row.
type Source = Box<dyn Fn(&mut Stream) -> Vec<f64> + Sync>;

struct Plain {
    name: String,
    statistic: Box<dyn Statistic>,
    /// The size of each sample; all come from `source`.
    sizes: Vec<usize>,
    source: Source,
    truth: f64,
}

impl Problem for Plain {
    fn name(&self) -> &str {
        &self.name
    }

    fn truth(&self) -> Result<f64> {
        Ok(self.truth)
    }

    fn analyse(&self, stream: &mut Stream, settings: &[Settings]) -> Result<Vec<Report>> {
        let mut inputs = Vec::new();
        for (at, &size) in self.sizes.iter().enumerate() {
            let values: Vec<f64> = (0..size).flat_map(|_| (self.source)(stream)).collect();
            inputs.push(Input::from_rows(at.to_string(), &values, values.len() / size)?);
        }
        let plan = |settings| plan::bootstrap(&*self.statistic, &inputs, settings);
        let first = plan(&settings[0])?;
        let mut sampler = first.sampler();
        let values: Vec<f64> =
            (0..first.runs()).map(|run| self.statistic.value(&sampler.samples(run))).collect();
        settings.iter().map(|settings| plan(settings)?.estimate("statistic", &values)).collect()
    }
}

fn single(draw: impl Fn(&mut Stream) -> f64 + Sync + 'static) -> Source {
    Box::new(move |stream| vec![draw(stream)])
}

fn correlated(correlation: f64) -> Source {
    Box::new(move |stream| {
        let x = normal(stream);
        vec![x, correlation * x + (1.0 - correlation * correlation).sqrt() * normal(stream)]
    })
}

fn problem(
    about: &str,
    statistic: impl Statistic + 'static,
    sizes: &[usize],
    source: Source,
    truth: f64,
) -> Box<dyn Problem> {
    let shown: Vec<String> = sizes.iter().map(usize::to_string).collect();
    let name = format!("{about}, n = {}", shown.join(" and "));
    Box::new(Plain { name, statistic: Box::new(statistic), sizes: sizes.to_vec(), source, truth })
}

pub(super) fn problems() -> Vec<Box<dyn Problem>> {
    use BuiltinStatistic::{Correlation, Mean, Median, Quantile, Ratio, Variance};
    let lognormal = || single(|stream| normal(stream).exp());
    let visits = shipped("randhie.csv", &["mdvis"]).concat();
    let mean_visits = visits.iter().sum::<f64>() / visits.len() as f64;
    let pairs: Source = Box::new(|stream| {
        let size = 1.0 + exponential(stream);
        vec![size * exponential(stream), size]
    });
    let own_mean = |samples: &[Sample]| samples[0].mean(0);
    let own_median = |samples: &[Sample]| samples[0].quantile(0.5);
    let gap = |samples: &[Sample]| samples[0].mean(0) - samples[1].mean(0);
    vec![
        problem("mean, exponential", Mean, &[20], single(exponential), 1.0),
        problem("mean, exponential", Mean, &[10_000], single(exponential), 1.0),
        problem("mean, normal", Mean, &[10], single(normal), 0.0),
        problem("mean, lognormal", Mean, &[30], lognormal(), 0.5f64.exp()),
        problem("mean, lognormal", Mean, &[300], lognormal(), 0.5f64.exp()),
        problem("mean, lognormal with σ = 2", Mean, &[40], single(|s| (2.0 * normal(s)).exp()), 2f64.exp()),
        problem("mean, Poisson 0.5", Mean, &[30], single(|stream| poisson(0.5, stream)), 0.5),
        problem("mean, ones in 10%", Mean, &[40], single(|stream| f64::from(stream.uniform() < 0.1)), 0.1),
        problem("mean, ones in 2%", Mean, &[50], single(|stream| f64::from(stream.uniform() < 0.02)), 0.02),
        problem(
            "mean, randhie.csv",
            Mean,
            &[50],
            single(move |stream| visits[stream.index(visits.len())]),
            mean_visits,
        ),
        problem("median, exponential", Median, &[15], single(exponential), LN_2),
        problem("quantile 0.9, exponential", Quantile(0.9), &[20], single(exponential), LN_10),
        problem("quantile 0.9, exponential", Quantile(0.9), &[200], single(exponential), LN_10),
        problem("variance, normal", Variance, &[20], single(normal), 1.0),
        problem("variance, exponential", Variance, &[50], single(exponential), 1.0),
        problem("variance, lognormal", Variance, &[40], lognormal(), 1f64.exp() * 1f64.exp_m1()),
        problem("correlation 0.5", Correlation, &[15], correlated(0.5), 0.5),
        problem("correlation 0.95", Correlation, &[10], correlated(0.95), 0.95),
        problem("ratio, skewed", Ratio, &[20], pairs, 1.0),
        problem("a closure's mean, exponential", own_mean, &[20], single(exponential), 1.0),
        problem("a closure's median, exponential", own_median, &[25], single(exponential), LN_2),
        problem("a closure's difference of means, exponential", gap, &[15, 40], single(exponential), 0.0),
    ]
}
