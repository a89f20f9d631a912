//! Warnings about a data set and about a learner's losses on it.

use howsure_core::{Dataset, Difference, Report, Seed, Warning, WarningCode, checks, text};

/// A class with fewer rows than there are folds is missing from some test sets.
const RARE_CLASS: usize = 10;
const DUPLICATE_SHARE: f64 = 0.05;
/// Two learners are alike when their difference has less than this share of either's standard error.
const ALIKE: f64 = 0.4;

/// What the units are called.
pub(crate) fn noun(data: &Dataset) -> &'static str {
    if data.units().is_grouped() { "groups" } else { "rows" }
}

pub(crate) fn about(data: &Dataset) -> Vec<Warning> {
    let few = checks::few_observations("the data set", noun(data), data.units().len());
    [few, rare_classes(data), duplicates(data)].into_iter().flatten().collect()
}

fn rare_classes(data: &Dataset) -> Option<Warning> {
    let mut sizes = vec![0; data.classes().len()];
    if !sizes.is_empty() {
        data.target().iter().for_each(|&class| sizes[class as usize] += 1);
    }
    let rare = data.classes().iter().zip(sizes).filter(|&(_, size)| size < RARE_CLASS);
    let mut rare: Vec<String> = rare.map(|(label, size)| format!("{label:?} has {size}")).collect();
    if rare.len() > 5 {
        let others = rare.split_off(4).len();
        rare.push(format!("{others} more are as small"));
    }
    let message = format!(
        "some classes have fewer than {RARE_CLASS} rows: {}. The learner barely sees them, and the error says \
         little about them. Collect more of them, or merge them with others.",
        text::list(&rare)
    );
    (!rare.is_empty()).then(|| Warning::new(WarningCode::RareClass, message))
}

fn duplicates(data: &Dataset) -> Option<Warning> {
    if data.width() == 0 || data.units().is_grouped() {
        return None;
    }
    let digest = |row: usize| {
        let fold = |digest: u64, value: &f64| {
            (digest.rotate_left(29) ^ value.to_bits()).wrapping_mul(0x2545_f491_4f6c_dd1d)
        };
        Seed::new(data.row(row).iter().fold(0, fold)).child(data.target()[row].to_bits()).value()
    };
    let mut digests: Vec<u64> = (0..data.rows()).map(digest).collect();
    digests.sort_unstable();
    digests.dedup();
    let copies = data.rows() - digests.len();
    let message = format!(
        "{copies} of the {} rows are copies of others. If they are the same case entered again, a fit is \
         tested on rows that it has seen, and the error is too low: remove them, or group them. If different \
         cases simply have equal values, no harm is done.",
        data.rows()
    );
    (copies as f64 >= DUPLICATE_SHARE * data.rows() as f64)
        .then(|| Warning::new(WarningCode::DuplicateRows, message))
}

pub(crate) fn heavy_tail(index: f64) -> Warning {
    let message = format!(
        "a few rows carry much of the loss (tail index {index:.2}). The interval allows for larger losses than \
         were seen, but no method is sure of its level on such a tail. Check those rows; a transformed target, \
         or a gentler loss such as absolute or brier, gives a firmer answer."
    );
    Warning::new(WarningCode::HeavyTail, message)
}

pub(crate) fn unstable(rise: f64) -> Warning {
    let message = format!(
        "with a little less training data the error is {} higher. The estimate carries so steep a curve on \
         to all the rows only roughly. Use fewer features, or a learner with a penalty.",
        text::percent(rise)
    );
    Warning::new(WarningCode::UnstableLearner, message)
}

/// Losses that follow the order of the rows. Tables of classes are so often sorted that they are
/// not checked.
pub(crate) fn ordered_losses(data: &Dataset, losses: &[f64]) -> Option<Warning> {
    let checked = data.classes().is_empty() && !data.units().is_grouped();
    let cure = "Group the rows that share a subject or a period";
    checked.then(|| checks::serial_correlation("the held-out loss", losses, cure)).flatten()
}

/// A comparison left open between learners that err alike. Row by row, their differences then largely
/// cancel, which no standard error from the held-out losses can see.
pub(crate) fn similar_learners(report: &Report) -> Option<Warning> {
    let is_alike = |difference: &&Difference| {
        let pair =
            report.results.iter().filter(|one| [&difference.first, &difference.second].contains(&&one.name));
        let least = pair.filter_map(|one| one.standard_error).fold(f64::INFINITY, f64::min);
        difference.interval.contains(0.0)
            && difference.standard_error.is_some_and(|error| error < ALIKE * least)
    };
    let Difference { first, second, .. } = report.differences.iter().find(is_alike)?;
    let message = format!(
        "{first} and {second} make nearly the same errors. The interval for their difference may then be \
         several times wider than it need be, as it is for one learner at two penalties. Any difference is \
         small beside the uncertainty of the errors themselves, so choose on other grounds."
    );
    Some(Warning::new(WarningCode::SimilarLearners, message))
}
