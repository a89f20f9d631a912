//! How time and memory grow with threads, rows, budget, inputs and scenarios.

use std::fs;

use anyhow::{Result, ensure};
use howsure::{Bounds, Input, Output, Run, Scenario, Seed, Settings};

use super::rig::{FOLDER, LOGISTIC, OLS, QUEUE, Rig, made_up, milliseconds, quickest};
use crate::shell::{output, root};
use crate::table::{Cell, Table};

/// Ten times the work may take this many times as long.
const MOST_GROWTH: f64 = 13.0;

fn bca(rows: usize) -> Result<String> {
    Ok(format!("stat {} --statistic mean --method bca", made_up(rows, 0)?))
}

fn least_squares(rows: usize) -> Result<String> {
    Ok(format!("ml {} --target y", made_up(rows, 10)?))
}

fn inventory(rows: usize) -> Result<String> {
    Ok(format!("sim inventory --demand {} --policy 10,30", made_up(rows, 0)?))
}

/// Least squares on 10,000 rows of one number and a text feature with so many `categories`.
fn with_categories(categories: usize) -> Result<String> {
    let (path, mut stream) = (format!("{FOLDER}/{categories}-categories.csv"), Seed::new(1).stream());
    let row = |_| {
        let (kind, x) = (stream.index(categories), stream.uniform());
        format!("k{kind},{x:.4},{:.4}\n", (kind % 7) as f64 + x + stream.uniform())
    };
    fs::write(root().join(&path), "kind,x,y\n".to_owned() + &(0..10_000).map(row).collect::<String>())?;
    Ok(format!("ml {path} --target y"))
}

/// The seconds of a study whose model adds up a draw from each input.
fn study(inputs: usize, scenarios: usize) -> Result<f64> {
    let mut stream = Seed::new(1).stream();
    let input =
        |at: usize| Input::new(at.to_string(), (0..200).map(|_| stream.uniform()).collect::<Vec<_>>());
    let data = (0..inputs).map(input).collect::<howsure::Result<Vec<_>>>()?;
    let model = |scale: usize| {
        move |run: &mut Run, out: &mut [f64]| {
            out[0] = scale as f64 * (0..inputs).map(|at| run.draw(at)).sum::<f64>()
        }
    };
    let models: Vec<_> = (1..=scenarios).map(|at| (at.to_string(), model(at))).collect();
    let named: Vec<(&str, Scenario)> = models.iter().map(|(name, model)| (&**name, model as _)).collect();
    let settings = Settings::new().budget(10_000).threads(2).seed(1).baseline("1");
    Ok(quickest(|| Ok(howsure::study(&named, &[Output::new("sum", Bounds::NONE)], &data, &settings)?))?.0)
}

/// The work, its arguments, and a budget large enough to hide start-up.
fn workloads() -> Result<[(&'static str, String, usize); 4]> {
    Ok([
        ("BCa for a mean of 10,000 values", bca(10_000)?, 100_000),
        ("least squares on diabetes.csv", OLS.to_owned(), 300_000),
        ("logistic regression on breast_cancer.csv", LOGISTIC.to_owned(), 10_000),
        ("a queue of 200 customers", format!("{QUEUE} --customers 200"), 500_000),
    ])
}

pub(super) fn threads(rig: &Rig) -> Result<Table> {
    let mut table = Table::new("Two threads against one", ["work", "budget", "one, ms", "two, ms", "ratio"]);
    for (work, arguments, budget) in workloads()? {
        let arguments = format!("{arguments} --budget {budget}");
        let ((one, alone), (two, together)) = (rig.time(&arguments, 1)?, rig.time(&arguments, 2)?);
        ensure!(alone == together, "{work}: the result depends on the threads");
        table.row([
            work.into(),
            budget.into(),
            milliseconds(one),
            milliseconds(two),
            Cell::number(one / two, 2),
        ]);
    }
    Ok(table)
}

pub(super) fn growth(rig: &Rig) -> Result<Table> {
    let columns = ["work", "what grows", "from", "before, ms", "after, ms", "ratio"];
    let mut table = Table::new("Ten times the work, on two threads", columns);
    let mut misses = Vec::new();
    let mut compare = |work: &str, what: &str, from: usize, seconds: &dyn Fn(usize) -> Result<f64>| {
        let (before, after) = (seconds(from)?, seconds(10 * from)?);
        misses.extend((after > MOST_GROWTH * before).then(|| format!("{work} ({what} from {from})")));
        let times = [milliseconds(before), milliseconds(after), Cell::number(after / before, 1)];
        table.row([work.into(), what.into(), from.into()].into_iter().chain(times));
        anyhow::Ok(())
    };
    let time = |arguments: String| Ok(rig.time(&arguments, 2)?.0);
    for rows in [10_000, 100_000] {
        compare("BCa for a mean", "rows", rows, &|rows| time(bca(rows)?))?;
        compare("least squares, 10 features", "rows", rows, &|rows| time(least_squares(rows)?))?;
        compare("inventory", "rows", rows, &|rows| time(inventory(rows)?))?;
    }
    for (work, arguments, budget) in workloads()? {
        compare(work, "budget", budget / 10, &|budget| time(format!("{arguments} --budget {budget}")))?;
    }
    compare("least squares, 10,000 rows", "categories", 50, &|count| time(with_categories(count)?))?;
    compare("a study of 2 scenarios", "inputs", 5, &|inputs| study(inputs, 2))?;
    for from in [2, 10] {
        compare("a study of 3 inputs, against a baseline", "scenarios", from, &|scenarios| {
            study(3, scenarios)
        })?;
    }
    table.note(&match &misses[..] {
        [] => format!("Every ratio is within the goal of {MOST_GROWTH}."),
        _ => format!("Past the goal of {MOST_GROWTH}: {}.", misses.join("; ")),
    });
    Ok(table)
}

pub(super) fn memory(rig: &Rig) -> Result<Table> {
    const PEAK: &str = "import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == 'darwin' else 2**10))";
    let mut table = Table::new("Peak memory on 1,000,000 rows", ["work", "budget", "MiB"]);
    let works =
        [("least squares, 10 features", least_squares(1_000_000)?), ("BCa for a mean", bca(1_000_000)?)];
    for (work, arguments) in works {
        for budget in [1000, 10_000] {
            let howsure = rig.command(&format!("{arguments} --budget {budget}"), 2);
            let peak =
                output(rig.venv.command("-c").arg(PEAK).arg(howsure.get_program()).args(howsure.get_args()))?;
            table.row([work.into(), budget.into(), Cell::number(peak.trim().parse()?, 0)]);
        }
    }
    Ok(table)
}
