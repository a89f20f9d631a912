//! One finished run: what was asked, and the answer.

use howsure_core::Run;
use howsure_core::indexmap::IndexMap;
use howsure_core::plan::{Schedule, Value};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use xxhash_rust::xxh64::{Xxh64, xxh64};

/// What a run was asked. It does not depend on the run's id, so any budget's plan can find the record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Request {
    /// The run's seed; 0 if it has none of its own.
    pub seed: u32,
    /// A digest of everything else that it was given.
    pub digest: u64,
    /// Whether it repeats another run, for the seed check.
    pub is_repeat: bool,
}

impl Request {
    /// A request with this seed and digest.
    pub fn new(seed: u32, digest: u64) -> Self {
        Self { seed, digest, is_repeat: false }
    }

    /// The seed and the resamples of a simulation's run.
    pub fn of_run(run: &Run) -> Self {
        let add = |request: Self, input| request.with_values(run.rows(input).flatten().copied());
        (0..run.inputs()).fold(Self::new(run.seed(), 0), add)
    }

    /// Adds to the request [of its planned run](Self::of_run) the rest of what a schedule's `id` asks: its
    /// scenario, and whether it is a repeat.
    #[must_use]
    pub fn scheduled(self, schedule: &Schedule, id: usize) -> Self {
        let scenario = schedule.scenarios().get(schedule.scenario(id));
        let under = |(name, definition): &(String, String)| self.with_text(name).with_text(definition);
        scenario.map_or(self, under).repeated(schedule.is_repeat(id))
    }

    /// What each of these `ids` of a schedule asks.
    pub fn of_ids(
        schedule: &Schedule,
        ids: impl IntoIterator<Item = usize>,
    ) -> impl Iterator<Item = (usize, Self)> {
        // A run's scenarios have neighbouring ids, and share its digest.
        let (mut runner, mut latest) = (schedule.plan().runner(), (usize::MAX, Self::new(0, 0)));
        ids.into_iter().map(move |id| {
            let run = schedule.planned_run(id);
            if run != latest.0 {
                latest = (run, Self::of_run(runner.run(run)));
            }
            (id, latest.1.scheduled(schedule, id))
        })
    }

    /// Adds a text to what was asked.
    #[must_use]
    pub fn with_text(self, text: &str) -> Self {
        Self { digest: xxh64(text.as_bytes(), self.digest), ..self }
    }

    /// Adds a list of numbers to what was asked.
    #[must_use]
    pub fn with_values(self, values: impl IntoIterator<Item = f64>) -> Self {
        Self { digest: digest(self.digest, values), ..self }
    }

    /// Sets whether it is a repeat.
    #[must_use]
    pub fn repeated(self, is_repeat: bool) -> Self {
        Self { is_repeat, ..self }
    }
}

/// The XXH64 of `values` as little-endian doubles.
pub(crate) fn digest(seed: u64, values: impl IntoIterator<Item = f64>) -> u64 {
    // Hashing a block at a time is several times quicker than a number at a time.
    let (mut hash, mut block, mut filled) = (Xxh64::new(seed), [[0; 8]; 128], 0);
    values.into_iter().for_each(|value| {
        block[filled] = value.to_le_bytes();
        filled += 1;
        if filled == block.len() {
            hash.update(block.as_flattened());
            filled = 0;
        }
    });
    hash.update(block[..filled].as_flattened());
    hash.digest()
}

/// What a run gave. Every number reads back exactly, infinities included, and a NaN as a NaN.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Answer {
    /// A simulation's outputs, in the order given.
    Outputs(
        #[serde(serialize_with = "write_outputs", deserialize_with = "read_outputs")] Vec<(String, Value)>,
    ),
    /// A statistic's value, or the result of a task of fits.
    Numbers(#[serde(serialize_with = "write_numbers", deserialize_with = "read_numbers")] Vec<f64>),
}

/// JSON has no number that is not finite.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredValue {
    Finite(f64),
    Event(bool),
    Undefined,
    Infinite(Infinity),
}

#[derive(Serialize, Deserialize)]
enum Infinity {
    #[serde(rename = "inf")]
    Positive,
    #[serde(rename = "-inf")]
    Negative,
}

impl From<Value> for StoredValue {
    fn from(value: Value) -> Self {
        match (value, f64::from(value)) {
            (Value::Event(happened), _) => Self::Event(happened),
            (_, f64::INFINITY) => Self::Infinite(Infinity::Positive),
            (_, f64::NEG_INFINITY) => Self::Infinite(Infinity::Negative),
            (_, number) if number.is_nan() => Self::Undefined,
            (_, number) => Self::Finite(number),
        }
    }
}

impl From<StoredValue> for Value {
    fn from(stored: StoredValue) -> Self {
        match stored {
            StoredValue::Finite(number) => Self::Number(number),
            StoredValue::Event(happened) => Self::Event(happened),
            StoredValue::Undefined => Self::Number(f64::NAN),
            StoredValue::Infinite(Infinity::Positive) => Self::Number(f64::INFINITY),
            StoredValue::Infinite(Infinity::Negative) => Self::Number(f64::NEG_INFINITY),
        }
    }
}

fn write_outputs<S: Serializer>(outputs: &[(String, Value)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(outputs.iter().map(|(name, value)| (name, StoredValue::from(*value))))
}

fn read_outputs<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(String, Value)>, D::Error> {
    let stored = IndexMap::<String, StoredValue>::deserialize(deserializer)?;
    Ok(stored.into_iter().map(|(name, value)| (name, value.into())).collect())
}

fn write_numbers<S: Serializer>(numbers: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(numbers.iter().map(|&number| StoredValue::from(Value::Number(number))))
}

fn read_numbers<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
    let stored = Vec::<StoredValue>::deserialize(deserializer)?;
    Ok(stored.into_iter().map(|value| Value::from(value).into()).collect())
}

/// A hash as 16 hexadecimal digits, since many readers of JSON round a large integer.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Digest(pub(crate) u64);

impl From<Digest> for String {
    fn from(Digest(hash): Digest) -> Self {
        format!("{hash:016x}")
    }
}

impl TryFrom<String> for Digest {
    type Error = std::num::ParseIntError;

    fn try_from(digits: String) -> Result<Self, Self::Error> {
        u64::from_str_radix(&digits, 16).map(Self)
    }
}

/// A line of a file of runs. `A` is an [`Answer`], or a reference to one.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record<A = Answer> {
    pub(crate) id: usize,
    seed: u32,
    /// Absent in format version 1.
    request: Option<Digest>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    repeat: bool,
    pub(crate) answer: A,
}

impl<A> Record<A> {
    pub(crate) fn new(id: usize, request: Request, answer: A) -> Self {
        Self {
            id,
            seed: request.seed,
            request: Some(Digest(request.digest)),
            repeat: request.is_repeat,
            answer,
        }
    }

    /// What was asked. `by_id` holds that for the records of format version 1.
    pub(crate) fn request(&self, by_id: &[Request]) -> Option<Request> {
        match self.request {
            Some(Digest(digest)) => Some(Request::new(self.seed, digest).repeated(self.repeat)),
            None => by_id.get(self.id).copied().filter(|request| request.seed == self.seed),
        }
    }
}
