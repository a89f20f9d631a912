//! Noticing a model that gives every run the same random numbers.
//!
//! Such a model's runs on the same inputs agree whatever their seeds. So do those of a rare event or a
//! constant, but there agreement is to be expected. The warning therefore needs both that all such
//! runs agree, and that they would hardly do so if their outputs were drawn at random from those seen.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use super::SimulationPlan;
use crate::{Run, Seed, Warning, WarningCode, text};

/// Agreement counts when its chance is below this. Outputs of 0 and 1 then need ten of the rarer kind,
/// and a continuous output passes at the default method's least budget.
const UNLIKELY: f64 = 1e-4;

/// [`WarningCode::FixedSeed`], if a plan's `values` call for it. A run's row of them holds the outputs of
/// each of the `alternatives` in turn, or of the one model if there are none.
pub(super) fn check(plan: &SimulationPlan, alternatives: &[&str], values: &[f64]) -> Option<Warning> {
    let width = values.len() / plan.runs();
    // One model's outputs are judged together, since some may rightly hold no randomness.
    let each = width / alternatives.len().max(1);
    let model = |first: usize| Model { columns: first..first + each, groups: BTreeMap::new() };
    let mut agreeing: Vec<Model> = (0..width).step_by(each).map(model).collect();
    agreeing.retain(|model| values.chunks(width).any(|row| model.outputs(row) != model.outputs(values)));

    let (mut runner, mut seen) = (plan.runner(), HashSet::new());
    for (index, row) in values.chunks(width).enumerate() {
        if agreeing.is_empty() {
            return None;
        }
        let run = runner.run(index);
        let inputs = digest_of_inputs(run);
        if seen.insert((inputs, run.seed())) {
            agreeing.retain_mut(|model| model.add(inputs, row));
        }
    }
    agreeing.retain(|model| model.chance_of_agreement() < UNLIKELY);
    let about = match agreeing.len() {
        0 => return None,
        some if some < alternatives.len() => {
            let name = |model: &Model| alternatives[model.columns.start / each].to_owned();
            format!("{}: ", text::list(&agreeing.iter().map(name).collect::<Vec<_>>()))
        }
        _ => String::new(),
    };
    let message = format!(
        "{about}runs on the same inputs agreed exactly, whatever their seeds. If the model sets a seed of its \
         own, every run meets the same luck, and the interval is too narrow: take all randomness from the \
         seed or generator that each run is given. A model with no randomness may ignore this."
    );
    Some(Warning::new(WarningCode::FixedSeed, message))
}

/// The runs of one model, or of one alternative.
struct Model {
    columns: Range<usize>,
    /// By the digest of their inputs.
    groups: BTreeMap<u64, Group>,
}

/// Runs on the same inputs with different seeds.
struct Group {
    runs: i32,
    /// A digest of the outputs that they share.
    outputs: u64,
}

impl Model {
    /// A digest of this model's part of a run's `row`.
    fn outputs(&self, row: &[f64]) -> u64 {
        digest(Seed::default(), row[self.columns.clone()].iter()).value()
    }

    /// Adds a run, and says whether it agrees with its group.
    fn add(&mut self, inputs: u64, row: &[f64]) -> bool {
        let outputs = self.outputs(row);
        let group = self.groups.entry(inputs).or_insert(Group { runs: 0, outputs });
        group.runs += 1;
        group.outputs == outputs
    }

    /// The product over the groups of Σ pᵏ, for a group of k runs and each distinct output's share p.
    fn chance_of_agreement(&self) -> f64 {
        let mut counts = BTreeMap::new();
        for group in self.groups.values() {
            *counts.entry(group.outputs).or_insert(0.0) += f64::from(group.runs);
        }
        let (total, mut by_size) = (counts.values().sum::<f64>(), HashMap::new());
        let all_alike = |runs: i32| counts.values().map(|count| (count / total).powi(runs)).sum::<f64>();
        let chance = |group: &Group| *by_size.entry(group.runs).or_insert_with(|| all_alike(group.runs));
        self.groups.values().map(chance).product()
    }
}

fn digest_of_inputs(run: &Run) -> u64 {
    let add = |so_far: Seed, input: usize| digest(so_far.child(input as u64), run.rows(input).flatten());
    (0..run.inputs()).fold(Seed::default(), add).value()
}

fn digest<'a>(start: Seed, values: impl Iterator<Item = &'a f64>) -> Seed {
    // Adding zero turns -0 into 0.
    values.fold(start, |so_far, value| so_far.child((value + 0.0).to_bits()))
}
