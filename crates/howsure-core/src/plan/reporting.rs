//! Turning each alternative's findings into a report.

use super::{Context, Finding, Session};
use crate::numeric::z_critical;
use crate::{
    Advice, Bounds, Difference, Error, Estimate, FORMAT_VERSION, Goal, Input, Interval, Report, Result,
    Warning, WarningCode,
};

/// The numbers that an estimator is applied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    /// One alternative's.
    One(usize),
    /// One alternative's less a later one's.
    Difference(usize, usize),
}

impl Series {
    /// Each of `count` alternatives, and then each pair.
    pub fn all(count: usize) -> impl Iterator<Item = Self> {
        let pairs = (0..count).flat_map(move |first| (first + 1..count).map(move |second| (first, second)));
        (0..count).map(Self::One).chain(pairs.map(|(first, second)| Self::Difference(first, second)))
    }
}

impl Session {
    /// The report on the named `outputs`, from what `find` makes of each series. If `compare`, the
    /// outputs are alternatives, and their differences are estimated too.
    pub fn report(
        &self,
        (method, runs): (&str, usize),
        outputs: &[(&str, Bounds)],
        compare: bool,
        find: impl Fn(Series, &Context) -> Finding,
    ) -> Result<Report> {
        let mut report = Report {
            format_version: FORMAT_VERSION,
            method: method.to_owned(),
            confidence_level: self.settings.level,
            seed: self.root.value(),
            runs,
            inputs: self.inputs.clone(),
            results: Vec::new(),
            differences: Vec::new(),
            best: None,
            warnings: self.data.iter().flat_map(Input::warnings).collect(),
        };
        let (inputs, data, level) = (&self.inputs[..], &self.data[..], self.settings.level);
        let context = Context {
            confidence_level: level,
            bounds: Bounds::NONE,
            is_difference: false,
            inputs,
            data,
            root: self.root,
        };
        let pairs = outputs.len() * (outputs.len() - 1) / 2;
        for series in Series::all(outputs.len()) {
            match series {
                Series::One(at) => {
                    let (name, bounds) = outputs[at];
                    let finding = noting_overshoot(find(series, &Context { bounds, ..context }), bounds);
                    let about = (outputs.len() > 1).then_some(name);
                    finding.warnings.into_iter().for_each(|warning| add_warning(&mut report, about, warning));
                    report.results.push(self.finish(finding.estimate, name, bounds)?);
                }
                Series::Difference(first, second) if compare => {
                    // Bonferroni's level, at which all the differences hold together.
                    let level = 1.0 - (1.0 - level) / pairs as f64;
                    let bounds = outputs[first].1.minus(outputs[second].1);
                    let found = find(
                        series,
                        &Context { confidence_level: level, bounds, is_difference: true, ..context },
                    )
                    .estimate;
                    let (first, second) = (&report.results[first], &report.results[second]);
                    require_finite(&found, &first.name)?;
                    let estimate = first.estimate - second.estimate;
                    report.differences.push(Difference {
                        first: first.name.clone(),
                        second: second.name.clone(),
                        estimate,
                        standard_error: found.standard_error,
                        interval: bounds.clip(found.interval.shifted(estimate - found.estimate)),
                    });
                }
                Series::Difference(..) => break,
            }
        }
        report.best = (!report.differences.is_empty()).then(|| contenders(&report, self.settings.goal));
        Ok(report)
    }

    fn finish(&self, mut estimate: Estimate, name: &str, bounds: Bounds) -> Result<Estimate> {
        require_finite(&estimate, name)?;
        name.clone_into(&mut estimate.name);
        if !bounds.contains(estimate.estimate) {
            // Keep the interval's width: clipping alone could leave a single point.
            let inside = bounds.clamp(estimate.estimate);
            estimate.interval = estimate.interval.shifted(inside - estimate.estimate);
            estimate.bias = estimate.bias.map(|bias| bias + estimate.estimate - inside);
            estimate.estimate = inside;
        }
        estimate.interval = bounds.clip(estimate.interval);
        let noise = estimate.variance.as_ref().map_or(0.0, |variance| variance.simulation);
        if estimate.crude_interval.is_none() && noise > 0.0 {
            let half_width = z_critical(self.settings.level) * noise.sqrt();
            let centre = estimate.plug_in.unwrap_or(estimate.estimate);
            estimate.crude_interval = Some(Interval::around(centre, half_width));
        }
        estimate.crude_interval = estimate.crude_interval.map(|interval| bounds.clip(interval));
        if self.inputs.len() == 1 {
            estimate.variance = estimate.variance.map(|variance| variance.shared(&self.inputs, &[1.0]));
        }
        estimate.advice = estimate.variance.as_ref().and_then(Advice::from_variance);
        let freedom = &mut estimate.diagnostics.degrees_of_freedom;
        *freedom = freedom.filter(|freedom| freedom.is_finite());
        Ok(estimate)
    }
}

/// Warns if a correction has carried the estimate out of its `bounds`.
fn noting_overshoot(finding: Finding, bounds: Bounds) -> Finding {
    let Estimate { estimate, interval, .. } = finding.estimate;
    if (estimate - bounds.clamp(estimate)).abs() <= 1e-9 * interval.width().max(bounds.clamp(estimate).abs())
    {
        return finding;
    }
    let message = "taking off the bias carried the estimate out of its possible range, so it is shown at the end \
                   of that range. Go by the interval, and prefer the default method.";
    finding.warn(WarningCode::LargeBias, message)
}

/// Adds a warning, under the name of the result that it is about unless it is about the method.
fn add_warning(report: &mut Report, about: Option<&str>, mut warning: Warning) {
    if let Some(name) = about.filter(|_| warning.code != WarningCode::UnderCovers) {
        warning.message = format!("{name}: {}", warning.message);
    }
    if !report.warnings.contains(&warning) {
        report.warnings.push(warning);
    }
}

fn require_finite(estimate: &Estimate, name: &str) -> Result<()> {
    let Estimate { interval, standard_error, variance, .. } = estimate;
    let optional = [*standard_error, variance.as_ref().map(crate::Variance::total)];
    if [estimate.estimate, interval.width()]
        .into_iter()
        .chain(optional.into_iter().flatten())
        .all(f64::is_finite)
    {
        return Ok(());
    }
    Err(Error::data(
        name,
        None,
        "the outputs are too large for their variance to be computed; use larger units",
    ))
}

/// The alternatives that no other beats for sure, the likeliest first.
fn contenders(report: &Report, goal: Goal) -> Vec<String> {
    let sign = if goal == Goal::Lowest { 1.0 } else { -1.0 };
    let beaten = |name: &str| {
        report.differences.iter().any(|difference| {
            let ends = [difference.interval.low, difference.interval.high].map(|end| sign * end);
            (difference.first == name && ends.iter().all(|&end| end > 0.0))
                || (difference.second == name && ends.iter().all(|&end| end < 0.0))
        })
    };
    let mut ranked: Vec<&Estimate> = report.results.iter().collect();
    ranked.sort_by(|a, b| (sign * a.estimate).total_cmp(&(sign * b.estimate)));
    let kept = ranked.iter().enumerate().filter(|(rank, result)| *rank == 0 || !beaten(&result.name));
    kept.map(|(_, result)| result.name.clone()).collect()
}
