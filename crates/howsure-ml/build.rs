//! Links the system's LAPACK where it is known to work; otherwise the embedded solver is used.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs};

/// Each library that may hold LAPACK, as `rustc -l` takes it.
const LIBRARIES: [&str; 2] = ["dylib=lapack", "dylib=openblas"];

/// Fails unless `dgelsd` says how much integer workspace it needs. Before LAPACK 3.2.2 it did not
/// (LAPACK's bug 0038), and ndarray-linalg then gives it none to write in. Apple's is 3.2.1.
const PROBE: &str = r#"
type Int = *mut i32;
type Real = *mut f64;
extern "C" {
    fn dgelsd_(m: Int, n: Int, nrhs: Int, a: Real, lda: Int, b: Real, ldb: Int, s: Real, rcond: Real,
               rank: Int, work: Real, lwork: Int, iwork: Int, info: Int);
    fn dgesdd_();
}
fn main() {
    std::hint::black_box(dgesdd_ as *const ());
    let (mut iwork, mut info) = (0, 0);
    unsafe {
        dgelsd_(&mut 1, &mut 1, &mut 1, &mut 1.0, &mut 1, &mut 1.0, &mut 1, &mut 0.0, &mut -1.0,
                &mut 0, &mut 0.0, &mut -1, &mut iwork, &mut info);
    }
    assert!(info == 0 && iwork > 0);
    println!("works");
}
"#;

fn main() {
    println!("cargo::rustc-check-cfg=cfg(lapack)");
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=HOWSURE_LAPACK");
    let required = match env::var("HOWSURE_LAPACK").unwrap_or_default().as_str() {
        _ if env::var_os("CARGO_FEATURE_EMBEDDED").is_some() => return,
        "0" => return,
        "1" => true,
        "" => false,
        other => return println!("cargo::error=HOWSURE_LAPACK is {other:?}; set it to 0 or 1, or unset it"),
    };
    // The probe runs only on the machine that builds, so elsewhere it takes the user's word.
    let native = env::var("HOST") == env::var("TARGET");
    if !required && (!native || env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple")) {
        return;
    }
    match LIBRARIES.into_iter().find(|library| works(library, native).unwrap_or(false)) {
        Some(library) => println!("cargo::rustc-link-lib={library}\ncargo::rustc-cfg=lapack"),
        None if required => println!(
            "cargo::error=HOWSURE_LAPACK is 1, but no LAPACK of version 3.2.2 or later could be linked; install one (liblapack-dev \
             on Debian), or unset HOWSURE_LAPACK to use the embedded solver"
        ),
        None => {}
    }
}

/// Whether a program that needs LAPACK links with `library` and, if it is `native`, passes.
fn works(library: &str, native: bool) -> Option<bool> {
    let out = PathBuf::from(env::var_os("OUT_DIR")?);
    let (source, program) = (out.join("probe.rs"), out.join("probe.exe"));
    fs::write(&source, PROBE).ok()?;
    let target = env::var("TARGET").ok()?;
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    let mut rustc = Command::new(env::var_os("RUSTC")?);
    rustc.args(["--cap-lints=allow", "--target", &target, "-l", library, "-o"]).args([&program, &source]);
    rustc.args(flags.split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    // The reference LAPACK ends a program with status 0 when it objects to an argument.
    let passes = || Command::new(program).output().is_ok_and(|output| output.stdout.starts_with(b"works"));
    Some(succeeds(&mut rustc) && (!native || passes()))
}

fn succeeds(command: &mut Command) -> bool {
    command.stdout(Stdio::null()).stderr(Stdio::null()).status().is_ok_and(|status| status.success())
}
