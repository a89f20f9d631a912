//! Axes: what range they show, and where their ticks go.

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Linear,
    Categories(Vec<String>),
}

/// One axis of a panel. Its range fits the marks.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    pub(super) label: String,
    kind: Kind,
    included: Vec<f64>,
}

impl Axis {
    pub(crate) fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), kind: Kind::Linear, included: Vec::new() }
    }

    /// Named places 0, 1, 2 and so on, from the left or from the top. Series stand side by side in each.
    pub(crate) fn categories(label: impl Into<String>, names: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { kind: Kind::Categories(names.into_iter().map(Into::into).collect()), ..Self::linear(label) }
    }

    /// Widens the range to show `values`. Panels given the same extremes share a scale.
    pub(crate) fn including(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.included.extend(values);
        self
    }

    pub(super) fn is_categorical(&self) -> bool {
        matches!(self.kind, Kind::Categories(_))
    }

    /// The scale that shows `values`.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>) -> Scale {
        if let Kind::Categories(names) = &self.kind {
            let ticks = names.iter().enumerate().map(|(i, name)| (i as f64, name.clone())).collect();
            return Scale { low: -0.5, high: names.len() as f64 - 0.5, ticks };
        }
        let values = values.chain(self.included.iter().copied());
        let range =
            values.filter(|v| v.is_finite()).map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = range.unwrap_or((0.0, 1.0));
        let pad = if high > low { 0.05 * (high - low) } else { 0.5 * low.abs().max(1.0) };
        let (low, high) = (low - pad, high + pad);
        Scale { low, high, ticks: linear_ticks(low, high) }
    }
}

/// An axis with its range settled.
pub(super) struct Scale {
    low: f64,
    high: f64,
    pub(super) ticks: Vec<(f64, String)>,
}

impl Scale {
    /// How far along the axis `value` lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }
}

/// Up to seven multiples of a round step.
fn linear_ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    let least = (high - low) / 7.0;
    let power = 10f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].map(|m| m * power).into_iter().find(|&s| s >= least).unwrap_or(10.0 * power);
    let decimals = (-(step.log10() + 1e-9).floor()).max(0.0) as usize;
    let multiples = (low / step).ceil() as i64..=(high / step).floor() as i64;
    multiples.map(|i| i as f64 * step).map(|value| (value, format!("{value:.decimals$}"))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: [f64; 2]) -> String {
        axis.fit(values.into_iter()).ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(Axis::linear(""), [-0.21, 0.3]), "-0.2 -0.1 0.0 0.1 0.2 0.3");
        assert_eq!(labels(Axis::linear("").including([0.0]), [93.0, 100.0]), "0 20 40 60 80 100");
    }
}
