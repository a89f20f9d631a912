//! Algorithm 1 of Vahdat and Shashaani: a simulation design, with a fit in place of a run.

use howsure_core::plan::{Context, Design, Finding};
use howsure_core::{Failure, Resampler, Seed};

use super::{Scheme, Subject, fits_of};
use crate::fitter::Fitter;
use crate::kept::Kept;

/// A design whose runs give the out-of-bag error (24).
pub(crate) struct Resampled(pub(crate) Box<dyn Design>);

impl Scheme for Resampled {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn fits(&self) -> usize {
        self.0.runs()
    }

    fn resample_size(&self) -> Option<usize> {
        self.0.resample_sizes().first().copied()
    }

    fn request(&self, task: usize) -> Vec<u64> {
        // A resample's address is opaque, but what it draws from a stand-in population tells it apart.
        const STAND_INS: usize = 64;
        let mut resampler = Resampler::new(STAND_INS, STAND_INS, Seed::default());
        let mut request = vec![self.resample_size().unwrap_or(0) as u64];
        for planned in fits_of(task, self.fits()).map(|run| self.0.run(run)) {
            request.push(planned.seed(Seed::default()).value());
            request.extend(resampler.get(planned.lineage_of(0)).counts().iter().copied().map(u64::from));
        }
        request
    }

    fn work(&self, task: usize, fitter: &mut Fitter) -> Result<(), Failure> {
        for run in fits_of(task, self.fits()) {
            let (planned, units) = (self.0.run(run), fitter.units());
            let resample = fitter.resampler.get(planned.lineage_of(0));
            let draws = (resample.rows().len() / 5).max(1);
            fitter.split.test_first(units, resample, draws, planned.seed(fitter.root));
            fitter.fit_split()?;
            fitter.keep(|scored, kept| {
                let weighted =
                    |(&unit, loss): (&usize, &f64)| f64::from(scored.split.test_draws()[unit]) * loss;
                kept.records
                    .push(scored.units.iter().zip(scored.losses).map(weighted).sum::<f64>() / draws as f64);
            });
        }
        Ok(())
    }

    fn estimate(&self, kept: &Kept, _: &Subject, context: &Context) -> Finding {
        self.0.estimate(&kept.records, context)
    }
}
