//! What a journal's runs depend on.

use std::ffi::OsString;

use howsure_core::Input;
use howsure_core::plan::SimulationPlan;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh64::{Xxh64, xxh64};

use super::line;

const FORMAT: &str = "howsure-journal";
const VERSION: u64 = 1;

/// Everything that must be the same for two commands to share runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Header {
    #[serde(flatten)]
    kind: Kind,
    command: Vec<String>,
    inputs: Vec<Data>,
    method: String,
    budget: usize,
    confidence_level: f64,
    ranges: Vec<String>,
    options: Vec<String>,
    /// The analysis's seed.
    pub seed: u64,
    /// The planned runs, without the repeats.
    pub(crate) runs: usize,
    /// A digest of every run's seed and inputs.
    plan: String,
}

/// The members that every version of the header has.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Kind {
    format: String,
    version: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Data {
    name: String,
    observations: usize,
    columns: usize,
    digest: String,
}

/// The parts of a header that a plan does not know.
pub struct Analysis<'a> {
    /// The worker and its arguments.
    pub command: &'a [OsString],
    /// The data.
    pub inputs: &'a [Input],
    /// The budget.
    pub budget: usize,
    /// The level.
    pub confidence_level: f64,
    /// The outputs' ranges, as typed.
    pub ranges: Vec<String>,
    /// The method's own flags, as typed.
    pub options: Vec<String>,
}

impl Header {
    /// The header of `plan`.
    pub fn new(analysis: &Analysis, plan: &SimulationPlan) -> Self {
        let data = |input: &Input| Data {
            name: input.name().to_owned(),
            observations: input.observations(),
            columns: input.width(),
            digest: format!("{:016x}", xxh64(&input.sorted().iter().flat_map(bytes).collect::<Vec<_>>(), 0)),
        };
        let mut ranges = analysis.ranges.clone();
        ranges.sort();
        Self {
            kind: Kind { format: FORMAT.to_owned(), version: VERSION },
            command: analysis.command.iter().map(|word| word.to_string_lossy().into_owned()).collect(),
            inputs: analysis.inputs.iter().map(data).collect(),
            method: plan.method().to_owned(),
            budget: analysis.budget,
            confidence_level: analysis.confidence_level,
            ranges,
            options: analysis.options.clone(),
            seed: plan.seed(),
            runs: plan.runs(),
            plan: format!("{:016x}", digest(plan, analysis.inputs.len())),
        }
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        line::seal(self, 0)
    }

    /// The error follows the file's name.
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, String> {
        let version = serde_json::from_slice::<Kind>(bytes).ok().filter(|kind| kind.format == FORMAT);
        match version.map(|kind| kind.version) {
            Some(newer) if newer > VERSION => Err(format!(
                "has format version {newer}, and this howsure reads version {VERSION}; use a newer howsure"
            )),
            version => line::unseal(bytes, 0).filter(|_| version == Some(VERSION)).ok_or_else(|| {
                "is damaged or is not a journal's; restore it, or name another folder".to_owned()
            }),
        }
    }

    /// The seed of the records' checksums, which keeps out the records of any other journal.
    pub(crate) fn key(&self) -> u64 {
        xxh64(&self.to_bytes(), 0)
    }

    /// How this journal differs from the one that is `wanted`, as words that follow "made with".
    pub(crate) fn differences(&self, wanted: &Self) -> Vec<String> {
        let settings = self.settings().into_iter().zip(wanted.settings());
        let mut found: Vec<String> = settings
            .filter(|(then, now)| then != now)
            .map(|((name, then), (_, now))| format!("{name} {then} (now {now})"))
            .collect();
        for (then, now) in self.inputs.iter().zip(&wanted.inputs).filter(|(a, b)| a.name == b.name && a != b)
        {
            let how = if then.observations != now.observations {
                format!("{} observations, now {}", then.observations, now.observations)
            } else if then.columns != now.columns {
                format!("a width of {}, now {}", then.columns, now.columns)
            } else {
                "the values differ".to_owned()
            };
            found.push(format!("other data for --input {} ({how})", then.name));
        }
        if found.is_empty() && self != wanted {
            found.push("another plan of runs, by a release of howsure that resamples differently".to_owned());
        }
        found
    }

    fn settings(&self) -> [(&'static str, String); 8] {
        let flags = |flags: &[String]| if flags.is_empty() { "unset".to_owned() } else { flags.join(" ") };
        let names: Vec<&String> = self.inputs.iter().map(|input| &input.name).collect();
        [
            ("the command", format!("{:?}", self.command)),
            ("the inputs", format!("{names:?}")),
            ("--method", self.method.clone()),
            ("--budget", self.budget.to_string()),
            ("--confidence-level", self.confidence_level.to_string()),
            ("--range", flags(&self.ranges)),
            ("the method's flags", flags(&self.options)),
            ("--seed", self.seed.to_string()),
        ]
    }
}

fn bytes(value: &f64) -> [u8; 8] {
    value.to_le_bytes()
}

/// A digest of what every request says, whatever its spelling.
fn digest(plan: &SimulationPlan, inputs: usize) -> u64 {
    let (mut runner, mut digest, mut request) = (plan.runner(), Xxh64::new(0), Vec::new());
    for index in 0..plan.runs() {
        let run = runner.run(index);
        request.clear();
        request.extend(u64::from(run.seed()).to_le_bytes());
        for rows in (0..inputs).map(|input| run.rows(input)) {
            request.extend((rows.len() as u64).to_le_bytes());
            rows.flatten().for_each(|value| request.extend_from_slice(&bytes(value)));
        }
        digest.update(&request);
    }
    digest.digest()
}
