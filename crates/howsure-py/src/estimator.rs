//! A Python estimator as a learner.

use std::io;

use howsure::{Dataset, Failure, Learner, Split, Warning, WarningCode, ml};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyException, PyMemoryError};
use pyo3::prelude::*;

/// A learner that holds its own data in Python: `howsure._estimator.Estimator`.
#[derive(FromPyObject)]
pub(crate) struct Estimator {
    /// Takes the training counts, the test rows and a seed, and gives the predictions, flat.
    predict: Py<PyAny>,
    /// Whether it is plain least squares on the data set's features.
    is_least_squares: bool,
    /// The name of its class, if it came already fitted.
    fitted: Option<String>,
    /// The name of a part whose own split cannot keep the copies of a row together.
    pub(crate) hidden_split: Option<String>,
}

impl Learner for Estimator {
    fn predict(&self, _: &Dataset, split: &Split, out: &mut [f64]) -> Result<(), Failure> {
        Python::attach(|py| {
            let rows = (PyArray1::from_slice(py, split.train()), PyArray1::from_slice(py, split.test()));
            let predicted = self
                .predict
                .bind(py)
                .call1((rows.0, rows.1, split.seed().portable()))
                .map_err(|raised| failure(py, raised))?;
            let predicted: PyReadonlyArray1<f64> = predicted.extract()?;
            let predicted = predicted.as_slice()?;
            if predicted.len() != out.len() {
                return Err(
                    format!("the estimator gave {} numbers, not {}", predicted.len(), out.len()).into()
                );
            }
            out.copy_from_slice(predicted);
            Ok(())
        })
    }

    fn check(&self, data: &Dataset) -> howsure::Result<Vec<Warning>> {
        // The built-in learner's doubts apply, but not its limits.
        let doubts = self.is_least_squares.then(|| ml::LeastSquares::new().check(data).ok());
        let refitted = self.fitted.iter().map(|kind| {
            let message = format!(
                "the {kind} is already fitted, and that fit plays no part: fresh copies are trained on parts of \
                 these rows. For the error of that very model, give its predictions of rows that it has not \
                 seen to howsure.score."
            );
            Warning::new(WarningCode::FittedEstimator, message)
        });
        let leaking = self.hidden_split.iter().map(|kind| {
            let message = format!(
                "this method trains on resamples, which repeat rows, and the {kind} holds out rows of its own, \
                 so it is tuned on copies of rows that it has seen. It then overfits, and the result is not \
                 that of the learner on distinct rows. Use the default method."
            );
            Warning::new(WarningCode::DuplicateRows, message)
        });
        Ok(doubts.flatten().into_iter().flatten().chain(refitted).chain(leaking).collect())
    }
}

/// What an estimator `raised`. Ctrl-C and the like must end the analysis, even where a failed fit would not.
fn failure(py: Python, raised: PyErr) -> Failure {
    if raised.is_instance_of::<PyException>(py) && !raised.is_instance_of::<PyMemoryError>(py) {
        return raised.into();
    }
    io::Error::new(io::ErrorKind::Interrupted, raised).into()
}
