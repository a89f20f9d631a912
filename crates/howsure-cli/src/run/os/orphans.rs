//! Linux's means of ending processes that have left their process group.

#![allow(unsafe_code)]

use std::os::unix::process::{CommandExt, parent_id};
use std::process::{self, Command};
use std::{fs, io, ptr};

/// Has the kernel kill the process that `command` starts when the calling thread ends.
pub(super) fn die_with_this_thread(command: &mut Command) {
    let parent = process::id();
    let arm = move || {
        // SAFETY: the call takes no pointer.
        unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong) };
        if parent_id() == parent { Ok(()) } else { Err(io::ErrorKind::BrokenPipe.into()) }
    };
    // SAFETY: `arm` makes two system calls, and neither allocates nor locks.
    unsafe { command.pre_exec(arm) };
}

/// Makes descendants that lose their parent the main thread's children, and kills them when dropped.
pub(super) struct Orphans {
    /// Children that a shell left to this process, such as that of `> >(tee log)`.
    inherited: Vec<libc::pid_t>,
}

impl Orphans {
    pub(super) fn adopt() -> Self {
        // SAFETY: the call takes no pointer.
        unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong) };
        Self { inherited: children() }
    }

    /// Clears away the calling thread's children that have ended.
    pub(super) fn reap(&self) {
        // SAFETY: the status may be null.
        while unsafe { libc::waitpid(-1, ptr::null_mut(), libc::WNOHANG | libc::__WNOTHREAD) } > 0 {}
    }
}

impl Drop for Orphans {
    fn drop(&mut self) {
        // SAFETY: the status may be null, and a child's number is not reused until it is waited for.
        let end = |&child: &libc::pid_t| unsafe {
            libc::kill(child, libc::SIGKILL) == 0 && libc::waitpid(child, ptr::null_mut(), 0) == child
        };
        // Each generation's end brings the next.
        while children().into_iter().filter(|child| !self.inherited.contains(child)).filter(end).count() > 0 {
        }
    }
}

fn children() -> Vec<libc::pid_t> {
    // SAFETY: all zeros is a valid `siginfo_t`, which is all that the call writes to.
    let childless = unsafe {
        let mut info = std::mem::zeroed();
        libc::waitid(libc::P_ALL, 0, &raw mut info, libc::WEXITED | libc::WNOHANG | libc::WNOWAIT) != 0
    };
    if childless {
        return Vec::new();
    }
    let child = |entry: fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        // The parent is the second field after the name, which is in brackets and may hold anything.
        let parent: u32 =
            String::from_utf8_lossy(&stat).rsplit_once(") ")?.1.split(' ').nth(1)?.parse().ok()?;
        (parent == process::id()).then_some(id)
    };
    fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(child).collect()
}
