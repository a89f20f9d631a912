//! The plan of a simulation.

use howsure::plan::{self, Output, SimulationPlan};
use howsure::{Error, Method};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::convert::{self, Options, Table};
use crate::errors::OrRaise;

#[pyclass(frozen, module = "howsure._native")]
pub(crate) struct Simulation {
    plan: SimulationPlan,
    inputs: usize,
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(inputs: Vec<Table>, options: Options) -> PyResult<Self> {
        let inputs = convert::inputs(inputs)?;
        let plan = plan::simulation(&inputs, &options.settings(Method::FOR_SIMULATION)?).or_raise()?;
        Ok(Self { plan, inputs: inputs.len() })
    }

    #[getter]
    fn steps(&self) -> usize {
        self.plan.runs()
    }

    /// Calls `visit(run, seed, resamples)` for each run from `start` up to `stop`.
    fn evaluate(&self, start: usize, stop: usize, visit: &Bound<PyAny>) -> PyResult<()> {
        let mut runner = self.plan.runner();
        (start..stop.min(self.plan.runs())).try_for_each(|index| {
            let run = runner.run(index);
            let resamples: Vec<_> =
                (0..self.inputs).map(|input| convert::array(visit.py(), run.rows(input))).collect();
            let visited = visit.call1((index, run.seed(), resamples));
            visited.map(drop).map_err(|raised| Error::run(index, run.seed(), raised)).or_raise()
        })
    }

    fn estimate(
        &self,
        outputs: Vec<(String, (f64, f64))>,
        values: PyReadonlyArray1<f64>,
        compare: bool,
    ) -> PyResult<String> {
        let output = |(name, range)| Ok(Output::new(name, convert::bounds(range)?));
        let outputs = outputs.into_iter().map(output).collect::<PyResult<Vec<_>>>()?;
        let report = if compare { SimulationPlan::compare } else { SimulationPlan::estimate };
        convert::json(report(&self.plan, &outputs, values.as_slice()?))
    }
}
