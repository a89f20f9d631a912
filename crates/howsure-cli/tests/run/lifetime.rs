//! No worker, and no child of a worker, outlives the command.

use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::time::Duration;

use crate::{ANSWER, Desk, errors};

/// A worker that shrugs off polite signals, starts `child` and does `fifth` on its fifth run.
fn stubborn(child: &str, fifth: &str) -> Desk {
    let first = format!("trap '' HUP INT TERM; {child} & echo $$ $! >> pids");
    let desk =
        Desk::new(&format!("[ $count = 1 ] && {{ {first}; }}; [ $count = 5 ] && {{ {fifth}; }}; {ANSWER}"));
    desk.write("model.sh", desk.read("model.sh") + "wait");
    desk
}

fn survivors(desk: &Desk) -> Vec<String> {
    let is_alive = |pid: &&str| {
        if cfg!(target_os = "linux") {
            std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
        } else {
            Command::new("kill").args(["-0", pid]).output().unwrap().status.success()
        }
    };
    let pids = desk.read("pids");
    assert!(!pids.is_empty());
    pids.split_whitespace().filter(is_alive).map(str::to_owned).collect()
}

#[test]
fn everything_has_ended_when_the_command_does() {
    // Only Linux lets a process find descendants that have left for a session of their own.
    let child = if cfg!(target_os = "linux") { "setsid sleep 600" } else { "sleep 600" };
    for (fifth, code, signal) in [
        (":", Some(0), None),
        ("exit 1", Some(1), None),
        ("kill -INT $PPID; wait", None, Some(2)),
        ("kill -TERM $PPID; wait", None, Some(15)),
    ] {
        let desk = stubborn(child, fifth);
        let output = desk.run("--budget 40 --threads 2 --journal j");
        assert_eq!((output.status.code(), output.status.signal()), (code, signal), "{}", errors(&output));
        assert_eq!(survivors(&desk), [""; 0]);
        assert!(desk.journalled().len() >= 4);
    }
}

#[test]
fn everything_ends_soon_after_the_command_is_killed() {
    // `setsid` here makes the worker leave the process group that it was started in.
    let wrappers: &[&str] = if cfg!(target_os = "linux") { &["", "setsid"] } else { &[""] };
    for wrapper in wrappers {
        let desk = stubborn("sleep 600", "kill -KILL $PPID; wait");
        let mut command = desk.howsure(&format!("run --input x=x.csv --threads 2 -- {wrapper} sh model.sh"));
        assert_eq!(command.output().unwrap().status.signal(), Some(9));
        let all_gone = |_| {
            std::thread::sleep(Duration::from_millis(20));
            survivors(&desk).is_empty()
        };
        assert!((0..3000).any(all_gone), "{:?}", survivors(&desk));
    }
}
