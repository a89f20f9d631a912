//! The shipped workers agree with the built-in models.

use std::env;
use std::io::Write;
use std::process::Command;

use serde_json::Value;

use crate::{Desk, printed, report, warns};

const WORKERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/workers");

/// Whether `program` runs `args`. If not, the test is skipped aloud, or fails if it is `required`.
fn can_run(program: &str, args: &[&str], required: bool) -> bool {
    let works = Command::new(program).args(args).output().is_ok_and(|output| output.status.success());
    assert!(works || !required, "{program} {args:?} must work here");
    if !works {
        // Unlike `eprintln!`, this is not captured.
        let note = format!("skipped an example worker: {program} {args:?} does not work\n");
        std::io::stderr().write_all(note.as_bytes()).unwrap();
    }
    works
}

/// The plug-in values are within four Monte Carlo errors, and the standard errors within a third.
fn assert_agree(worker: &Value, built_in: &Value) {
    assert!(!warns(worker, "ignores-seed"));
    assert_eq!(worker["results"].as_array().unwrap().len(), built_in["results"].as_array().unwrap().len());
    for (at, result) in worker["results"].as_array().unwrap().iter().enumerate() {
        let both = |pointer| {
            [result, &built_in["results"][at]].map(|r| r.pointer(pointer).unwrap().as_f64().unwrap())
        };
        let ([ours, theirs], [error, their_error]) = (both("/plug_in"), both("/standard_error"));
        let noise = both("/variance/simulation").iter().sum::<f64>().sqrt();
        assert!(
            (ours - theirs).abs() < 4.0 * noise && noise < 0.05 * theirs,
            "{ours} and {theirs}, ± {noise}"
        );
        assert!((error / their_error - 1.0).abs() < 0.33, "{error} and {their_error}");
    }
}

#[test]
fn the_simpy_queue_agrees_with_the_built_in_one() {
    let chosen = env::var("HOWSURE_PYTHON").ok();
    let python = chosen.as_deref().unwrap_or("python3");
    if !can_run(python, &["-c", "import numpy, simpy"], chosen.is_some() || env::var_os("CI").is_some()) {
        return;
    }
    let desk = Desk::new("");
    let mut random = howsure::Seed::new(3).stream();
    let row = |_| format!("{:.3},{:.3}\n", -random.uniform().ln(), -1.8 * random.uniform().ln());
    desk.write("q.csv", format!("gap,service\n{}", (0..60).map(row).collect::<String>()));
    let mut worker = desk.howsure(
        "run --input interarrival=q.csv:gap --input service=q.csv:service --range 0,inf --budget 3000 \
         --seed 1 --threads 2 --format json --",
    );
    worker.args([python, &format!("{WORKERS}/simpy_queue.py"), "--servers", "2"]);
    let mut built_in = desk.howsure(
        "sim queue --interarrival q.csv:gap --service q.csv:service --servers 2 --budget 50000 --seed 2 \
         --format json",
    );
    assert_agree(&report(worker.output().unwrap()), &report(built_in.output().unwrap()));
}

#[test]
fn the_node_inventory_agrees_with_the_built_in_one() {
    if !can_run("node", &["--version"], false) {
        return;
    }
    let desk = Desk::new("");
    let mut worker =
        desk.howsure("run --input demand=x.csv --compare --budget 2000 --seed 1 --format json -- node");
    let worker =
        report(worker.args([&format!("{WORKERS}/inventory.js"), "20,45", "20,80"]).output().unwrap());
    let built_in =
        "sim inventory --demand x.csv --policy 20,45 --policy 20,80 --budget 50000 --seed 2 --format json";
    let built_in = report(desk.howsure(built_in).output().unwrap());
    assert_agree(&worker, &built_in);
    assert_eq!(worker["best"], built_in["best"]);
}

#[test]
fn the_r_clinic_runs_as_its_heading_says() {
    if !can_run("Rscript", &["-e", "library(jsonlite)"], env::var_os("HOWSURE_REQUIRE_R").is_some()) {
        return;
    }
    let source = std::fs::read_to_string(format!("{WORKERS}/clinic.R")).unwrap();
    let words =
        source.split_once("#     howsure").unwrap().1.split_once("\n\n").unwrap().0.replace(['#', '\\'], "");
    let mut command =
        Desk::new("").howsure(&words.replace(" -- ", " --seed 1 --threads 2 --format json -- "));
    let result = report(command.current_dir(format!("{WORKERS}/../..")).output().unwrap());
    assert!(!warns(&result, "ignores-seed") && !warns(&result, "fixed-seed"));
    assert_eq!(result["best"], serde_json::json!(["second doctor"]));
    // Eight hours at 412 arrivals in 160, whose count has a variance of 412.
    let patients =
        result["results"].as_array().unwrap().iter().find(|one| one["output"] == "patients").unwrap();
    let part = |pointer| patients.pointer(pointer).unwrap().as_f64().unwrap();
    assert!((part("/estimate") - 8.0 * 412.0 / 160.0).abs() < 4.0 * part("/variance/simulation").sqrt());
    assert!(
        (part("/variance/input").sqrt() / (8.0 * 412_f64.sqrt() / 160.0) - 1.0).abs() < 0.25,
        "{patients}"
    );
}

#[test]
fn the_worker_in_the_manual_runs() {
    if !can_run("python3", &["--version"], false) {
        return;
    }
    let manual = std::fs::read_to_string(format!("{WORKERS}/../../docs/workers.md")).unwrap();
    let block = |start| manual.split_once(start).unwrap().1.split_once("```").unwrap().0;
    let desk = Desk::new("");
    desk.write("model.py", block("```python\n"));
    std::os::unix::fs::symlink(format!("{WORKERS}/.."), desk.path("examples")).unwrap();
    let output = desk.howsure(block("```sh\nhowsure")).output().unwrap();
    assert!(printed(output).contains("95% interval"));
}
