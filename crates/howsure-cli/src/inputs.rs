//! A simulation's or a statistic's inputs, read from files.

use howsure::sim::Family;
use howsure::{Error, Input, Warning};
use howsure_core::plan::Sampling;

use crate::error::{CommandError, Result};
use crate::flags::Common;
use crate::output::{Data, Description};
use crate::table::{Numbers, Origin, Query, Source, TimeUnit};

/// Inputs, with what is needed to talk about them in their files' terms.
#[derive(Default)]
pub(crate) struct Inputs {
    pub(crate) inputs: Vec<Input>,
    /// For each input, its columns' names as the file spells them.
    pub(crate) columns: Vec<Vec<String>>,
    /// For each input, its unit if it holds times.
    pub(crate) time_units: Vec<Option<TimeUnit>>,
    origins: Vec<Origin>,
    warnings: Vec<Warning>,
}

impl Inputs {
    /// Reads each named source. A file that serves several, as standard input may, is read once.
    pub(crate) fn read(sources: &[(&str, &Source)], common: &Common) -> Result<Self> {
        common.refuse_group()?;
        common.refuse_series()?;
        let mut found: Vec<Option<Numbers>> = sources.iter().map(|_| None).collect();
        for (at, (_, first)) in sources.iter().enumerate() {
            if found[at].is_some() {
                continue;
            }
            let served = sources.iter().filter(|(_, source)| source.path == first.path);
            let table = common.read.table(&first.path, served.flat_map(|(_, source)| &source.columns))?;
            for (slot, (name, source)) in found.iter_mut().zip(sources) {
                if source.path == first.path {
                    *slot = Some(table.input(&Query::new(&source.columns).named(*name).width(1))?);
                }
            }
        }
        Ok(found.into_iter().flatten().collect())
    }

    /// Draws every input from `family`, if there is one, fitted to each resample.
    pub(crate) fn fitted(mut self, family: Option<Family>) -> Result<Self> {
        if let Some(family) = family {
            let fitted = self.inputs.iter().map(|input| input.clone().fitted(family));
            self.inputs = fitted.collect::<howsure::Result<_>>().map_err(|error| self.explain(error))?;
        }
        Ok(self)
    }

    /// The units in each input.
    pub(crate) fn sizes(&self) -> Result<Vec<usize>> {
        Ok(Sampling::new(&self.inputs).map_err(|error| self.explain(error))?.sizes())
    }

    /// The unit of any times among the inputs.
    pub(crate) fn time_unit(&self) -> Option<TimeUnit> {
        self.time_units.iter().find_map(|&unit| unit)
    }

    /// A library error, with the file, line and column if it is about these inputs.
    pub(crate) fn explain(&self, error: Error) -> CommandError {
        CommandError::located(error, &self.origins)
    }

    /// The description of an analysis of these inputs; see [`Description`] for the two texts.
    pub(crate) fn describe(&self, quantity: impl Into<String>, estimated: String) -> Description<'_> {
        let each = self.inputs.iter().zip(&self.columns);
        Description {
            quantity: quantity.into(),
            estimated,
            data: each.map(|(input, columns)| Data::Input(input, columns)).collect(),
            warnings: &self.warnings,
            ..Description::default()
        }
    }
}

impl FromIterator<Numbers> for Inputs {
    fn from_iter<I: IntoIterator<Item = Numbers>>(all: I) -> Self {
        let mut inputs = Self::default();
        for numbers in all {
            inputs.inputs.push(numbers.input);
            inputs.columns.push(numbers.columns);
            inputs.time_units.push(numbers.time_units.iter().find_map(|&unit| unit));
            inputs.origins.push(numbers.origin);
            for warning in numbers.warnings {
                if !inputs.warnings.contains(&warning) {
                    inputs.warnings.push(warning);
                }
            }
        }
        inputs
    }
}
