//! Algorithm 1 of Lam and Qian (2019).

use howsure_core::numeric::{mean, t_critical, variance, variance_of_mean, z_critical};
use howsure_core::plan::{Context, Design, Finding, Planned};
use howsure_core::{Error, Estimate, Method, Result, Variance, checks};
use howsure_resample::Lineage;

use crate::Formulas;

const NAME: &str = Method::RandomPerturbation.name();

/// Random perturbation (Lam and Qian 2019): runs on the data give the estimate, and runs on small
/// resamples give each input's influence function, whose variance σ² is a U-statistic. The
/// half-width is z·√(Σ σ²/n + τ²/runs on the data). A negative σ² counts as 0.
#[derive(Clone, Debug)]
pub struct RandomPerturbation {
    sizes: Vec<usize>,
    on_data: usize,
    resamples: usize,
    runs_each: usize,
    one_at_a_time: bool,
    formulas: Formulas,
}

impl RandomPerturbation {
    /// For inputs with these numbers of `observations`. A sixth of `budget` runs on the data, and
    /// each of the other N runs on its own resample of min(√N·n^−¼, √n) rows.
    ///
    /// # Errors
    /// If the budget is too small.
    pub fn new(observations: &[usize], budget: usize) -> Result<Self> {
        checks::budget(budget, 12.max(4 * observations.len()), NAME)?;
        let (on_data, resamples) = (budget / 6, budget - budget / 6);
        let size = |&n: &usize| {
            let (n, runs) = (n as f64, resamples as f64);
            ((runs.sqrt() / n.sqrt().sqrt()).min(n.sqrt()).round() as usize).max(2)
        };
        let sizes = observations.iter().map(size).collect();
        Ok(Self {
            sizes,
            on_data,
            resamples,
            runs_each: 1,
            one_at_a_time: false,
            formulas: Formulas::Corrected,
        })
    }

    /// Sets the rows in a resample of each input.
    ///
    /// # Errors
    /// Unless there is a size of at least 1 for each input.
    pub fn with_resample_sizes(self, sizes: &[usize]) -> Result<Self> {
        if sizes.len() != self.sizes.len() || sizes.contains(&0) {
            return Err(Error::setting("resample-size", "give a size of at least 1 for each input"));
        }
        Ok(Self { sizes: sizes.to_vec(), ..self })
    }

    /// Sets the runs by hand. With none `on_data`, the estimate is the resamples' mean.
    ///
    /// # Errors
    /// With fewer than two resamples for each input, no run on each, or just one run on the data.
    pub fn allocation(self, on_data: usize, resamples: usize, runs_each: usize) -> Result<Self> {
        if on_data == 1 || resamples < 2 * self.sizes.len() || runs_each == 0 {
            let problem =
                "give 0 or at least 2 runs on the data, 2 resamples for each input, and a run on each";
            return Err(Error::setting("allocation", problem));
        }
        checks::budget(resamples.saturating_mul(runs_each).saturating_add(on_data), 2, NAME)?;
        Ok(Self { on_data, resamples, runs_each, ..self })
    }

    /// Perturbs the inputs in turn, not all at once.
    #[must_use]
    pub fn one_at_a_time(self) -> Self {
        Self { one_at_a_time: true, ..self }
    }

    /// [`Formulas::Printed`] is Vahdat and Shashaani's use of the method: their (17) is squared as it
    /// stands, and the interval is that of their Theorem 4.
    #[must_use]
    pub fn formulas(self, formulas: Formulas) -> Self {
        Self { formulas, ..self }
    }

    /// One input's σ²/n, in O(resamples × size + n), from the mean output on each resample.
    fn input_variance(&self, input: usize, means: &[f64], context: &Context) -> f64 {
        let (first, step) = if self.one_at_a_time { (input, self.sizes.len()) } else { (0, 1) };
        let own: Vec<f64> = means.iter().skip(first).step_by(step).copied().collect();
        let (rows, size, centre) = (context.inputs[input].observations, self.sizes[input], mean(&own));
        let mut resampler = context.resampler(input, size);
        let (mut totals, mut diagonal) = (vec![0.0; rows], 0.0);
        for (at, output) in (first..).step_by(step).zip(&own) {
            let mut squares = -((size * size) as f64) / rows as f64;
            for (row, count) in resampler.get(Lineage::DATA.resample(at)).distinct() {
                totals[row] += (output - centre) * count as f64;
                squares += (count * count) as f64;
            }
            diagonal += (output - centre).powi(2) * squares;
        }
        let (all_pairs, count) = (totals.iter().map(|total| total * total).sum::<f64>(), own.len() as f64);
        match self.formulas {
            Formulas::Corrected => (all_pairs - diagonal) / (count * (count - 1.0)),
            Formulas::Printed => all_pairs / (count * count),
        }
    }
}

impl Design for RandomPerturbation {
    fn name(&self) -> &'static str {
        NAME
    }

    fn runs(&self) -> usize {
        self.on_data + self.resamples * self.runs_each
    }

    fn resample_sizes(&self) -> &[usize] {
        &self.sizes
    }

    fn run(&self, index: usize) -> Planned {
        let Some(perturbed) = index.checked_sub(self.on_data) else {
            return Planned::new(Lineage::DATA, index);
        };
        let resample = perturbed / self.runs_each;
        let planned = Planned::new(Lineage::DATA.resample(resample), index);
        if self.one_at_a_time { planned.only(resample % self.sizes.len()) } else { planned }
    }

    fn estimate(&self, outputs: &[f64], context: &Context) -> Finding {
        let (on_data, perturbed) = outputs.split_at(self.on_data);
        let means: Vec<f64> = perturbed.chunks(self.runs_each).map(mean).collect();
        let raw: Vec<f64> =
            (0..self.sizes.len()).map(|input| self.input_variance(input, &means, context)).collect();
        let parts: Vec<f64> = raw.iter().map(|part| part.max(0.0)).collect();

        let centre = if on_data.is_empty() { &means } else { on_data };
        let split =
            Variance::new(parts.iter().sum(), variance_of_mean(centre)).shared(context.inputs, &parts);
        let estimate = match self.formulas {
            Formulas::Corrected => {
                Estimate::symmetric(mean(centre), split.total().sqrt(), z_critical(context.confidence_level))
                    .with_variance(split)
            }
            Formulas::Printed => {
                let freedom = perturbed.len() as f64 - 1.0;
                let total = variance(perturbed) / self.runs_each as f64 + split.input;
                Estimate::symmetric(
                    mean(centre),
                    (total / freedom).sqrt(),
                    t_critical(context.confidence_level, freedom),
                )
            }
        };
        // The U-statistics' standard error, were the outputs all noise.
        let each = if self.one_at_a_time { means.len() / self.sizes.len() } else { means.len() };
        let sizes = self.sizes.iter().zip(context.inputs);
        let overlaps: f64 =
            sizes.map(|(&size, input)| (size * size) as f64 / input.observations as f64).sum();
        let chance = variance(&means) * (2.0 * overlaps).sqrt() / each as f64;
        let negative = raw.iter().filter(|&&part| part < 0.0).count();
        let mut finding = Finding::new(estimate).noting_noise(negative, raw.iter().sum(), chance);
        finding.estimate.plug_in = (!on_data.is_empty()).then(|| mean(on_data));
        self.formulas.label(finding)
    }
}
