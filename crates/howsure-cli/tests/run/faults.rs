//! Workers that go wrong.

use crate::{ANSWER, Desk, assert_fails, errors, printed};

/// A worker that does `fault` on run 7, after some words on standard error.
fn failing(fault: &str) -> Desk {
    let words = r"echo $seed > seed; seq 100 >&2; printf 'last \033[31mwords\n' >&2";
    Desk::new(&format!("if [ $id = 7 ]; then {words}; {fault}; else {ANSWER}; fi"))
}

#[test]
fn a_failure_gives_the_run_its_seed_and_the_last_words() {
    for (fault, flags, reason) in [
        ("exit 3", "", "ended (exit status: 3)"),
        ("exit 0", "", "must keep reading"),
        ("kill -9 $$", "", "SIGKILL"),
        ("sleep 600 & exit 4", "", "ended (exit status: 4)"),
        ("exec >&-; sleep 600", "", "closed its standard output"),
        ("printf 12; exit", "", "`12` with no newline"),
        ("echo -Inf", "", "`-Inf`, but every output must be a finite number"),
        ("echo -Infinity", "", "finite number"),
        (r"printf 'warming \033[2Jup\n'", "", r"`warming \u{1b}[2Jup`, which is neither a number"),
        (r#"echo '{"cost": 1}'"#, "", "every run must give the same names"),
        ("echo -1", "--range 0,inf", "outside its --range"),
        (r"printf '1\n2\n'", "", "extra line, `2`"),
        ("cat /dev/zero", "", "past the limit of 1048576 bytes"),
        ("sleep 600", "--timeout 2", "flush"),
    ] {
        let desk = failing(fault);
        let output = desk.run(&format!("--budget 40 --threads 2 --journal j {flags}"));
        let run = format!("run 7 (seed {})", desk.read("seed").trim());
        assert_fails(&output, 1, &[&run, reason, "| 100\n", r"| last \u{1b}[31mwords"]);
        assert!(errors(&output).lines().count() < 20 && !desk.journalled().contains(&7));
    }
}

#[test]
fn a_timeout_ends_a_worker_that_never_reads_or_floods_standard_error() {
    let desk = Desk::new("");
    desk.write("x.csv", (0..50_000).map(|row| format!("{}\n", row * 7919 % 10_007)).collect::<String>());
    for script in ["sleep 600", "yes noise >&2", "cat /dev/zero >&2"] {
        let mut command =
            desk.howsure("run --input x=x.csv --method crude --threads 1 --timeout 0.2 -- sh -c");
        let output = command.arg(script).output().unwrap();
        assert_fails(&output, 1, &["run 0 (seed ", "--timeout of 0.2 s"]);
        assert!(output.stderr.len() < 4000);
    }
}

#[test]
fn a_timeout_does_not_count_a_suspension() {
    // The answer comes after the command has woken and looked at its clock.
    let pause = "kill -STOP $PPID; sleep 3; kill -CONT $PPID; sleep 0.2";
    let desk = Desk::new(&format!("[ $id = 7 ] && {{ {pause}; }}; {ANSWER}"));
    printed(desk.run("--budget 40 --threads 1 --timeout 2"));
}

#[test]
fn answers_that_may_be_out_of_step_never_stay_in_the_journal() {
    let flags = "--budget 40 --seed 1 --threads 1 --journal j";
    // Each answer is that of the run before, which shows only when one is left over at the end.
    let desk = Desk::new("echo ${held:-0}; held=$mean");
    desk.write("model.sh", desk.read("model.sh") + "echo $held");
    assert_fails(&desk.run(flags), 1, &["extra line", "set aside"]);

    desk.set_model(ANSWER);
    assert_eq!(printed(desk.run(flags)), printed(desk.run("--budget 40 --seed 1")));
}

#[test]
fn a_command_that_cannot_start_is_wrong_usage() {
    let desk = Desk::new(ANSWER);
    for (program, advice) in
        [("./absent", "check its name"), ("./model.sh", "executable"), ("sh model.sh", "no shell")]
    {
        assert_fails(
            &desk.howsure("run --input x=x.csv --").arg(program).output().unwrap(),
            2,
            &[program, advice],
        );
    }
}

#[test]
fn a_worker_may_end_badly_once_its_input_has_closed() {
    let desk = Desk::new(ANSWER);
    let expected = printed(desk.run("--budget 40 --seed 1"));
    desk.write("model.sh", desk.read("model.sh") + "echo > tidied; echo EOFError >&2; exit 1");
    assert_eq!(printed(desk.run("--budget 40 --seed 1")), expected);
    assert!(desk.path("tidied").exists());
}
