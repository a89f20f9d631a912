//! Histograms of the data, and counts of classes.

use std::cmp::Reverse;

use howsure_core::text::counted;
use howsure_core::{Dataset, Input};
use serde::{Deserialize, Serialize};

use super::axis::{Axis, exact, round_step};
use super::{bars, escaped, figure, paragraph};

const MAX_PLOTS: usize = 12;
const MAX_CLASSES: usize = 12;

/// The counts behind the plots of the first columns, which are small however many rows there are.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plots {
    shown: Vec<(String, Plot)>,
    columns: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Plot {
    Histogram(Bins),
    Classes(Vec<(String, usize)>),
}

impl Plots {
    pub(crate) fn add_input(&mut self, input: &Input, names: &[String]) {
        let is_named_after_columns = input.name() == names.join(",");
        for (column, name) in names.iter().enumerate().take(input.width()) {
            let title =
                if is_named_after_columns { name.clone() } else { format!("{} ({name})", input.name()) };
            let bins = || match input.width() {
                1 => Bins::of(input.sorted()),
                width => {
                    Bins::of(&input.sorted()[column..].iter().step_by(width).copied().collect::<Vec<_>>())
                }
            };
            self.add(title, || Plot::Histogram(bins()));
        }
    }

    pub(crate) fn add_target(&mut self, dataset: &Dataset, name: &str) {
        self.add(name.to_owned(), || match dataset.classes() {
            [] => Plot::Histogram(Bins::of(dataset.target())),
            _ => Plot::Classes(class_counts(dataset)),
        });
    }

    fn add(&mut self, title: String, plot: impl FnOnce() -> Plot) {
        self.columns += 1;
        if self.columns <= MAX_PLOTS {
            self.shown.push((title, plot()));
        }
    }

    pub(super) fn draw(&self) -> String {
        let draw = |(title, plot): &(String, Plot)| match plot {
            Plot::Histogram(bins) => histogram(title, bins),
            Plot::Classes(counts) => classes(title, counts),
        };
        let shown: String = self.shown.iter().map(draw).collect();
        let rest = match self.columns {
            0 => return String::new(),
            1..=MAX_PLOTS => String::new(),
            all => paragraph(&format!("These are the first {MAX_PLOTS} of {all} columns.")),
        };
        format!("<div class=\"panels\">\n{shown}</div>\n{rest}")
    }
}

/// The rows of each class, the commonest first and the rarest put together.
fn class_counts(dataset: &Dataset) -> Vec<(String, usize)> {
    let mut counts: Vec<(String, usize)> = dataset.classes().iter().map(|class| (class.clone(), 0)).collect();
    dataset.target().iter().for_each(|&class| counts[class as usize].1 += 1);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    if counts.len() > MAX_CLASSES {
        let rest = counts.split_off(MAX_CLASSES - 1);
        counts.push((format!("{} other classes", rest.len()), rest.iter().map(|(_, count)| count).sum()));
    }
    counts
}

fn classes(name: &str, counts: &[(String, usize)]) -> String {
    let rows: usize = counts.iter().map(|(_, count)| count).sum();
    let each = counts
        .iter()
        .map(|&(ref class, count)| (class.clone(), counted(count, "row"), count as f64 / rows as f64));
    bars(Some(&format!("{name}: {}", counted(rows, "row"))), each)
}

/// Bins of one round width.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Bins {
    least: f64,
    most: f64,
    start: f64,
    width: f64,
    counts: Vec<usize>,
}

impl Bins {
    /// Whole numbers that get a bin each stand in its middle.
    fn of(values: &[f64]) -> Self {
        // An input's first column is sorted, so data with few distinct values have few runs.
        let runs = || values.chunk_by(|a, b| a == b);
        let (least, most) =
            runs().fold((f64::MAX, f64::MIN), |(least, most), run| (least.min(run[0]), most.max(run[0])));
        let wanted = (2.0 * (values.len() as f64).sqrt()).clamp(8.0, 50.0);
        let finest = (least.abs().max(most.abs()) * 1e-9).max(1e-300);
        let width = if most > least { round_step(((most - least) / wanted).max(finest)) } else { 1.0 };
        let centred = most == least || width <= 1.0 && runs().all(|run| run[0].fract() == 0.0);
        let (start, width) =
            if centred { (least - 0.5, 1.0) } else { ((least / width).floor() * width, width) };
        // Without the 1e-9, rounding would put a value such as 0.3 in the bin that ends there.
        let bin = |value: f64| ((value - start) / width + 1e-9) as usize;
        let mut counts = vec![0; bin(most) + 1];
        runs().for_each(|run| counts[bin(run[0])] += run.len());
        Self { least, most, start, width, counts }
    }

    fn edge(&self, bin: usize) -> f64 {
        self.start + bin as f64 * self.width
    }
}

fn histogram(name: &str, bins: &Bins) -> String {
    let axis = Axis::covering([bins.start, bins.edge(bins.counts.len())]);
    let tallest = bins.counts.iter().copied().max().unwrap_or(1);
    let bar = |(bin, &count): (usize, &usize)| {
        let (from, to) = (bins.edge(bin), bins.edge(bin + 1));
        // A lone value far out must stay visible.
        let height = (100.0 * count as f64 / tallest as f64).max(2.0);
        format!(
            "<rect x=\"{:.2}%\" width=\"{:.2}%\" y=\"{:.2}%\" height=\"{height:.2}%\">\
             <title>{} to {}: {count}</title></rect>",
            axis.at(from),
            (axis.at(to) - axis.at(from)).max(1.0),
            100.0 - height,
            exact(from),
            exact(to),
        )
    };
    let drawn: String = bins.counts.iter().enumerate().filter(|&(_, &count)| count > 0).map(bar).collect();
    let markup = format!(
        "<svg class=\"histogram\" role=\"img\" aria-label=\"Histogram of {}\">{drawn}</svg>\n{}\
         <p class=\"note\">From {} to {}. The tallest bar holds {}.</p>\n",
        escaped(name),
        axis.labels(),
        exact(bins.least),
        exact(bins.most),
        counted(tallest, "value"),
    );
    figure(Some(&format!("{name}: {}", counted(bins.counts.iter().sum(), "value"))), &markup)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_hold_every_value_once() {
        let whole = Bins::of(&[1.0, 2.0, 2.0, 4.0]);
        assert_eq!((whole.start, whole.counts), (0.5, vec![1, 2, 0, 1]));
        let tenths = Bins::of(&[0.0, 0.3, 0.35, 0.7]);
        assert_eq!(tenths.counts, [1, 0, 0, 2, 0, 0, 0, 1]);
        for values in [[5.0, 5.0], [1e70, 1e70], [-1e75, 1e75], [1.0, 1.0 + f64::EPSILON], [0.0, 5e-324]] {
            let bins = Bins::of(&values);
            assert_eq!(bins.counts.iter().sum::<usize>(), 2);
            assert!(bins.counts.len() <= 52, "{values:?}");
        }
    }
}
