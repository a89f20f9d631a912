//! How time and memory grow with threads, rows and budget.

use anyhow::{Result, ensure};

use super::rig::{LOGISTIC, OLS, QUEUE, Rig, made_up, milliseconds};
use crate::shell::output;
use crate::table::{Cell, Table};

fn bca(rows: usize) -> Result<String> {
    Ok(format!("stat {} --statistic mean --method bca", made_up(rows, 0)?))
}

fn least_squares(rows: usize) -> Result<String> {
    Ok(format!("ml {} --target y", made_up(rows, 10)?))
}

fn inventory(rows: usize) -> Result<String> {
    Ok(format!("sim inventory --demand {} --policy 10,30", made_up(rows, 0)?))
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
    let mut compare = |work: &str, what: &str, from: usize, arguments: &dyn Fn(usize) -> Result<String>| {
        let (before, after) = (rig.time(&arguments(from)?, 2)?.0, rig.time(&arguments(10 * from)?, 2)?.0);
        let times = [milliseconds(before), milliseconds(after), Cell::number(after / before, 1)];
        table.row([work.into(), what.into(), from.into()].into_iter().chain(times));
        anyhow::Ok(())
    };
    for rows in [10_000, 100_000] {
        compare("BCa for a mean", "rows", rows, &bca)?;
        compare("least squares, 10 features", "rows", rows, &least_squares)?;
        compare("inventory", "rows", rows, &inventory)?;
    }
    for (work, arguments, budget) in workloads()? {
        compare(work, "budget", budget / 10, &|budget| Ok(format!("{arguments} --budget {budget}")))?;
    }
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
