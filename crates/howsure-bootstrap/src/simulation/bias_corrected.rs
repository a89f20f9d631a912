//! Vahdat and Shashaani's robust output analysis.

use howsure_core::numeric::{covariance, mean, ratio_or, t_critical, variance};
use howsure_core::plan::{Context, Design, Finding, Planned};
use howsure_core::{Error, Result};
use howsure_influence::bias_terms;
use howsure_resample::Lineage;

use super::allocation::NAME;
use super::anova::Anova;
use super::{Allocation, fewest, printed, sizes_in_proportion};
use crate::Formulas;

/// The bias-corrected interval of Vahdat and Shashaani.
///
/// Each run on a resample, Y\*, shares its stream with B₂ runs on resamples of that, Y\*\*, and one
/// on a resample of each of those, Y\*\*\*. Then 3Y\* − 3Y\*\* + Y\*\*\* estimates the output on the data.
/// The bias of that output is estimated twice, from these levels and from the second-order influence
/// function, and the two are blended by inverse variance.
///
/// It makes B₁·R·(1 + 2B₂) runs, and B₁ more with the control variates if R is above 1.
#[derive(Clone, Debug)]
pub struct BiasCorrected {
    sizes: Vec<usize>,
    allocation: Allocation,
    formulas: Formulas,
    control_variates: bool,
    bias_share: f64,
}

/// What the three levels say, for each first-level run.
struct Levels {
    outputs: Vec<f64>,
    /// Ŵ, from the fast iterated bootstrap.
    biases: Vec<f64>,
    /// The extra run on the same resample less this one; empty without the control variate.
    controls: Vec<f64>,
    significant: usize,
}

impl BiasCorrected {
    /// For inputs with these numbers of `observations`: corrected formulas, with control variates.
    pub fn new(observations: &[usize], allocation: Allocation) -> Self {
        let sizes = sizes_in_proportion(observations, allocation.resample_size);
        Self { sizes, allocation, formulas: Formulas::Corrected, control_variates: true, bias_share: 1.0 }
    }

    /// Chooses between the corrected and the printed formulas.
    #[must_use]
    pub fn formulas(self, formulas: Formulas) -> Self {
        Self { formulas, ..self }
    }

    /// Switches both control variates: (13), and the first-order term in the influence function's bias.
    #[must_use]
    pub fn control_variates(self, control_variates: bool) -> Self {
        Self { control_variates, ..self }
    }

    /// Takes off only this share of the estimated bias, with the corrected formulas.
    ///
    /// # Errors
    /// Unless it is from 0 to 1.
    pub fn bias_share(self, bias_share: f64) -> Result<Self> {
        if !(0.0..=1.0).contains(&bias_share) {
            return Err(Error::setting("bias-share", format!("{bias_share} is not from 0 to 1")));
        }
        Ok(Self { bias_share, ..self })
    }

    /// A first-level run and the deeper runs on its stream.
    fn family(&self) -> usize {
        1 + 2 * self.allocation.inner_resamples
    }

    /// The runs that descend from one first-level resample.
    fn block(&self) -> usize {
        let extra = self.control_variates && self.allocation.runs_each > 1;
        self.allocation.runs_each * self.family() + usize::from(extra)
    }

    fn levels(&self, outputs: &[f64], level: f64) -> Levels {
        let inner = self.allocation.inner_resamples as f64;
        let critical = if inner > 1.0 { t_critical(level, inner - 1.0) } else { f64::INFINITY };
        let mut levels =
            Levels { outputs: Vec::new(), biases: Vec::new(), controls: Vec::new(), significant: 0 };
        let mut each = Vec::new();
        for block in outputs.chunks(self.block()) {
            let families = block.chunks_exact(self.family());
            let extra = families.remainder().first();
            for family in families {
                let first = family[0];
                each.clear();
                each.extend(family[1..].chunks(2).map(|deeper| match self.formulas {
                    Formulas::Corrected => 3.0 * (deeper[0] - first) - (deeper[1] - first),
                    Formulas::Printed => deeper[1] - deeper[0],
                }));
                // The test (12). It is only reported: correcting just when it fires would add a bias.
                let divisor = if self.formulas == Formulas::Corrected { inner } else { 1.0 };
                levels.significant +=
                    usize::from(mean(&each).abs() > critical * (variance(&each) / divisor).sqrt());
                levels.outputs.push(first);
                levels.biases.push(mean(&each));
                levels.controls.extend(extra.map(|extra| extra - first));
            }
        }
        levels
    }

    fn means(&self, values: &[f64]) -> Vec<f64> {
        values.chunks(self.allocation.runs_each).map(mean).collect()
    }

    fn corrected(&self, levels: &Levels, context: &Context) -> Finding {
        let anova = Anova::new(&levels.outputs, self.allocation.runs_each);
        let (mut biases, controls) = (self.means(&levels.biases), self.means(&levels.controls));
        let slope = ratio_or(covariance(&biases, &controls), variance(&controls), 0.0);
        biases.iter_mut().zip(&controls).for_each(|(bias, control)| *bias -= slope * control);

        let kappa = fewest(&self.sizes) as f64 / context.fewest_observations() as f64;
        let by_influence =
            bias_terms(context, &self.sizes, &anova.means, self.formulas, self.control_variates);
        let levels_variance = kappa * kappa * variance(&biases);
        let weight = ratio_or(levels_variance, levels_variance + variance(&by_influence), 0.5);
        let on_data: Vec<f64> = anova.means.iter().zip(&biases).map(|(mean, bias)| mean - bias).collect();
        let blend = |at: usize| weight * by_influence[at] + (1.0 - weight) * kappa * biases[at];
        let pseudo: Vec<f64> =
            (0..on_data.len()).map(|at| on_data[at] - self.bias_share * blend(at)).collect();

        let mut finding = anova.finding(&pseudo, &self.sizes, context);
        finding.estimate = finding.estimate.with_plug_in(mean(&on_data));
        finding
    }

    fn printed(&self, levels: &Levels, context: &Context) -> Finding {
        let (outputs, runs_each) = (&levels.outputs, self.allocation.runs_each);
        let mut biases = levels.biases.clone();
        printed::add_control(&mut biases, &levels.controls, runs_each);
        let debiased: Vec<f64> = outputs.iter().zip(&biases).map(|(output, bias)| output - bias).collect();
        let beta = mean(&bias_terms(context, &self.sizes, &self.means(&debiased), self.formulas, false));
        let estimate = printed::theorem_4(mean(&debiased) - beta, outputs, &biases, runs_each, context);
        Finding::new(estimate.with_plug_in(mean(&debiased)))
    }
}

impl Design for BiasCorrected {
    fn name(&self) -> &'static str {
        NAME
    }

    fn runs(&self) -> usize {
        self.allocation.resamples * self.block()
    }

    fn resample_sizes(&self) -> &[usize] {
        &self.sizes
    }

    fn run(&self, index: usize) -> Planned {
        let (resample, within) = (index / self.block(), index % self.block());
        let (run, member) = (within / self.family(), within % self.family());
        let mut lineage = Lineage::DATA.resample(resample);
        if let Some(deeper) = member.checked_sub(1) {
            lineage = lineage.resample(run * self.allocation.inner_resamples + deeper / 2);
            if deeper % 2 == 1 {
                lineage = lineage.resample(0);
            }
        }
        Planned::new(lineage, resample * (self.allocation.runs_each + 1) + run)
    }

    fn estimate(&self, outputs: &[f64], context: &Context) -> Finding {
        let levels = self.levels(outputs, context.confidence_level);
        let mut finding = match self.formulas {
            Formulas::Corrected => self.corrected(&levels, context),
            Formulas::Printed => self.printed(&levels, context),
        };
        let share = levels.significant as f64 / levels.outputs.len() as f64;
        finding.estimate.diagnostics.significant_bias_share =
            (self.allocation.inner_resamples > 1).then_some(share);
        self.formulas.label(finding)
    }
}
