//! The linear part of a statistic: a sum of means of influence values.

use howsure_core::numeric::ratio_or;

/// One stratum's influence values, centred, and scaled so that the statistic moves as their mean does.
#[derive(Clone, Debug)]
pub(super) struct Stratum {
    /// The position of the source that it is part of.
    pub(super) source: usize,
    pub(super) values: Vec<f64>,
    /// How many rows have each value; `None` if each stands once.
    pub(super) copies: Option<Vec<u32>>,
}

impl Stratum {
    /// The number of values, copies included.
    pub(super) fn count(&self) -> f64 {
        self.copies.as_ref().map_or(self.values.len() as f64, |copies| f64::from(copies.iter().sum::<u32>()))
    }

    /// Σ (value / (count × `unit`))^`power`.
    fn moment(&self, power: i32, unit: f64) -> f64 {
        let scale = self.count() * unit;
        let copies = |at: usize| self.copies.as_ref().map_or(1.0, |copies| f64::from(copies[at]));
        self.values.iter().enumerate().map(|(at, value)| copies(at) * (value / scale).powi(power)).sum()
    }

    /// The unbiased variance of the values' mean.
    pub(super) fn variance(&self) -> f64 {
        self.moment(2, 1.0) * self.count() / (self.count() - 1.0)
    }
}

/// The influence values of the strata that have any; none for a method that makes no jackknife.
#[derive(Clone, Debug)]
pub(super) struct Influence {
    pub(super) strata: Vec<Stratum>,
}

impl Influence {
    /// The unbiased variance of the linear part.
    pub(super) fn variance(&self) -> f64 {
        self.strata.iter().map(Stratum::variance).sum()
    }

    /// The part of that which is due to the source at this position.
    pub(super) fn variance_from(&self, source: usize) -> f64 {
        self.strata.iter().filter(|stratum| stratum.source == source).map(Stratum::variance).sum()
    }

    /// The linear part's variance over the resamples, which lacks the factors n/(n − 1).
    pub(super) fn plug_in_variance(&self) -> f64 {
        self.strata.iter().map(|stratum| stratum.moment(2, 1.0)).sum()
    }

    /// A sixth of the linear part's skewness: Efron and Tibshirani's (1993) equation 15.36.
    pub(super) fn acceleration(&self) -> f64 {
        let spread = self.plug_in_variance().sqrt();
        self.strata.iter().filter(|_| spread > 0.0).map(|stratum| stratum.moment(3, spread)).sum::<f64>()
            / 6.0
    }

    /// The largest skewness, in size, that any one source's part has.
    pub(super) fn largest_skewness(&self) -> f64 {
        let of_source = |strata: &[Stratum]| 6.0 * Self { strata: strata.to_vec() }.acceleration().abs();
        self.strata.chunk_by(|a, b| a.source == b.source).map(of_source).fold(0.0, f64::max)
    }

    /// Welch and Satterthwaite's degrees of freedom for [`variance`](Self::variance), if it is not zero.
    pub(super) fn degrees_of_freedom(&self) -> Option<f64> {
        let total = self.variance();
        let noise =
            |stratum: &Stratum| ratio_or(stratum.variance(), total, 0.0).powi(2) / (stratum.count() - 1.0);
        (total > 0.0).then(|| 1.0 / self.strata.iter().map(noise).sum::<f64>())
    }

    /// All the values as one sample whose mean has about the same distribution; `None` if some have copies.
    pub(super) fn pooled(&self) -> Option<Vec<f64>> {
        let all: f64 = self.strata.iter().map(Stratum::count).sum();
        let mut pooled = Vec::new();
        for stratum in &self.strata {
            stratum.copies.is_none().then_some(())?;
            pooled.extend(stratum.values.iter().map(|value| value * (all / stratum.count())));
        }
        Some(pooled)
    }
}
