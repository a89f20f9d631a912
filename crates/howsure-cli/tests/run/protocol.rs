//! What workers are sent, and what is made of their answers.

use serde_json::Value;

use crate::{ANSWER, Desk, assert_fails, errors, printed, report, warns};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn requests_keep_to_the_contract() {
    let desk = Desk::new(&format!(r#"echo "$line" >> requests; {ANSWER}"#));
    desk.write("pairs.csv", "a,b\n3,0.5\n1,2.0\n2,-7\n");
    let flags = "--input p=pairs.csv:a,b --input x=x.csv --budget 40 --threads 1 --format json";
    let result = report(desk.howsure(&format!("run {flags} -- sh model.sh")).output().unwrap());
    let requests = desk.read("requests");
    assert!(requests.starts_with(r#"{"id": 0, "seed": "#));
    assert!(requests.contains(r#""inputs": {"p": [[1, 2], [2, -7], [3, 0.5]], "x": [19, 21, 22, "#));
    assert_eq!(result["runs"], requests.lines().count());
    for line in requests.lines() {
        let request: Value = serde_json::from_str(line).unwrap();
        assert!(request["seed"].as_u64().unwrap() < 1 << 31);
        assert!(request["inputs"]["x"].as_array().unwrap().iter().map(|x| x.as_u64().unwrap()).is_sorted());
    }
}

#[test]
fn a_mean_gets_its_textbook_standard_error() {
    let result = &report(Desk::new("echo $mean").run("--seed 1 --budget 2000"))["results"][0];
    // The data's mean is 29.2 and their variance 669.2 / 19; the worker gives ten times the mean.
    let expected = 10.0 * (669.2_f64 / 19.0 / 20.0).sqrt();
    assert_eq!((&result["name"], number(&result["plug_in"])), (&"output".into(), 292.0));
    assert!((number(&result["standard_error"]) / expected - 1.0).abs() < 0.15, "{result}");
}

#[test]
fn every_method_gives_the_same_bytes_on_any_number_of_workers() {
    let desk = Desk::new(ANSWER);
    for method in howsure::Method::FOR_SIMULATION {
        let flags = format!("--method {method} --budget 60 --seed 4");
        let alone = printed(desk.run(&format!("{flags} --threads 1")));
        desk.take_asked();
        assert_eq!(printed(desk.run(&format!("{flags} --threads 3"))), alone);

        let (result, asked): (Value, _) = (serde_json::from_str(&alone).unwrap(), desk.take_asked());
        let mut ids = asked.concat();
        ids.sort_unstable();
        assert_eq!(asked.len(), 3);
        assert!(ids.iter().copied().eq(0..result["runs"].as_u64().unwrap()));
        assert!(ids.len() <= 60 || method.name() == "bias-corrected");
        assert!(!warns(&result, "ignores-seed") && !warns(&result, "fixed-seed"));
    }
}

#[test]
fn named_outputs_are_in_order_of_name_and_compared_on_request() {
    let desk = Desk::new(
        r#"low="\"low\": $((mean + seed % 50))"; high="\"high\": $((mean + seed % 51 + 90))"
        if [ $((count % 2)) = 0 ]; then echo "{$low, $high}"; else echo "{$high, $low}"; fi"#,
    );
    let with = |flags: &str| report(desk.run(&format!("--budget 100 --seed 2 {flags}")));
    let (apart, compared) = (with(""), with("--compare"));
    assert_eq!([&apart["results"][0]["name"], &apart["results"][1]["name"]], ["high", "low"]);
    assert!(apart["differences"].as_array().unwrap().is_empty());
    for at in 0..2 {
        let (one, other) = (&compared["results"][at], &apart["results"][at]);
        assert_eq!([&one["interval"], &one["alternative"]], [&other["interval"], &other["output"]]);
    }
    assert!((number(&compared["differences"][0]["estimate"]) - 90.5).abs() < 12.0);
    assert_eq!([&compared["best"][0], &with("--maximise")["best"][0]], ["low", "high"]);
}

#[test]
fn a_range_bounds_the_interval_of_its_own_output() {
    let desk = Desk::new(r#"echo "{\"never\": false, \"size\": $mean}""#);
    for ranges in ["--range never=0,1", "--range 0,1 --range size=-inf,inf"] {
        let never = &report(desk.run(&format!("--budget 100 {ranges}")))["results"][0]["interval"];
        assert!(number(&never["low"]) == 0.0 && (0.01..1.0).contains(&number(&never["high"])), "{never}");
    }
    assert_fails(&desk.run("--range -1,1"), 1, &["\"size\", outside its --range of -1 to 1"]);
    assert_fails(&desk.run("--range sise=0,1"), 2, &["\"sise\"", "\"never\" and \"size\""]);
}

#[test]
fn a_worker_that_ignores_its_seed_or_seeds_once_gets_a_warning() {
    for body in ["echo $((mean + $$ + count))", "echo $((mean + count * 7 % 11))"] {
        for threads in [1, 2, 8] {
            assert!(warns(
                &report(Desk::new(body).run(&format!("--budget 40 --threads {threads}"))),
                "ignores-seed"
            ));
        }
    }
}

#[test]
fn a_worker_with_one_seed_for_every_run_gets_a_warning() {
    let result = report(Desk::new("echo $((mean + 42 % 50))").run("--budget 40 --seed 1"));
    assert!(warns(&result, "fixed-seed") && !warns(&result, "ignores-seed"));
}

#[test]
fn seeding_once_is_seen_wherever_the_work_was_interrupted() {
    for count in 2..=5 {
        let desk = Desk::new(r#"[ $count = "$DIE_AT" ] && exit 1; echo $((mean + count * 7 % 11))"#);
        let flags = "--budget 40 --journal j --threads";
        assert_fails(
            &desk.command(&format!("{flags} 1")).env("DIE_AT", count.to_string()).output().unwrap(),
            1,
            &[],
        );
        assert!(warns(&report(desk.run(&format!("{flags} 4"))), "ignores-seed"));
    }
}

#[test]
fn requests_and_standard_error_may_be_larger_than_a_pipe() {
    let desk = Desk::new("");
    desk.write("x.csv", (0..12_000).map(|row| format!("{}.25\n", row * 7919 % 10_007)).collect::<String>());
    let script = "head -c 300000 /dev/zero >&2; while n=$(head -n 1 | wc -c); [ $n -gt 0 ]; do echo $n; done";
    let mut command = desk.howsure("run --input x=x.csv --method crude --budget 6 --format json -- sh -c");
    assert!(number(&report(command.arg(script).output().unwrap())["results"][0]["estimate"]) > 100_000.0);
}

#[test]
fn a_long_silence_brings_a_hint_about_flushing() {
    let desk = Desk::new(":");
    let mut child = desk.command("").spawn().unwrap();
    let mut hint = String::new();
    std::io::BufRead::read_line(&mut std::io::BufReader::new(child.stderr.take().unwrap()), &mut hint)
        .unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(hint.contains("no worker has answered") && hint.contains("flush"), "{hint}");
}

#[test]
fn wrong_flags_are_refused_before_anything_starts() {
    let desk = Desk::new(ANSWER);
    for (flags, part) in [
        ("--budget 19", "19 is too small for paired-bootstrap, which needs at least 20"),
        ("--budget 100000001", "100000001 is past the limit"),
        ("--budget 1 --confidence-level 95", "--confidence-level"),
        ("--threads 0", "--threads"),
        ("--shard 0/2", "from 1 to K"),
        ("--shard 3/2", "from 1 to K"),
        ("--timeout 0", "seconds above 0"),
        ("--range 1,0", "LO below HI"),
        ("--range nan,1", "LO below HI"),
        ("--range 0,1 --range 0,2", "given twice"),
        ("--input x=x.csv", "given twice"),
        ("--input x.csv", "demand=sales.csv"),
        ("--method bca", "--method"),
    ] {
        let output = desk.run(&format!("--journal j {flags}"));
        assert_fails(&output, 2, &[part]);
        assert_eq!(errors(&output).lines().count(), 1);
    }
    assert_fails(&desk.run("--shard 1/2"), 2, &["--journal"]);
    assert!(desk.take_asked().is_empty() && !desk.path("j").exists());
    assert_fails(&desk.run("--compare"), 2, &["--compare needs"]);
}
