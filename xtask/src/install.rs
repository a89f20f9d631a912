//! `cargo xtask install`: every way of installing howsure, tried from outside the checkout.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use crate::shell::{cargo, command, output, root, run};
use crate::venv::{self, Venv};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LIBRARIES: [&str; 9] = [
    "howsure",
    "howsure-bootstrap",
    "howsure-core",
    "howsure-cv",
    "howsure-influence",
    "howsure-metrics",
    "howsure-ml",
    "howsure-resample",
    "howsure-sim",
];

#[derive(clap::Args)]
pub(crate) struct Install {
    /// The routes to try [default: all]. Those through git see only what is committed
    #[arg(value_enum)]
    routes: Vec<Route>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Route {
    /// `cargo install --git`
    CargoGit,
    /// The command, built from the files of `cargo package --workspace`
    Packages,
    /// Each library's opening example, as a program that depends on that crate alone by git URL
    SubCrates,
    /// A wheel, in a clean virtual environment
    Wheel,
    /// `pip install git+…`, in a clean virtual environment
    PipGit,
}

pub(crate) fn run_routes(options: &Install) -> Result<()> {
    for &route in if options.routes.is_empty() { Route::value_variants() } else { &options.routes } {
        let folder = tempfile::tempdir()?;
        let outside = Outside { folder: folder.path(), builds: venv::build_folder("install")? };
        fs::copy(root().join("data/diabetes.csv"), folder.path().join("diabetes.csv"))?;
        match route {
            Route::CargoGit => outside.cargo_install(cargo("install --locked howsure-cli --git").arg(url())),
            Route::Packages => outside.packages(),
            Route::SubCrates => outside.sub_crates(),
            Route::Wheel => outside.wheel(),
            Route::PipGit => outside.pip_install(Path::new(&format!("git+{}", url()))),
        }?;
        println!("{route:?} works");
    }
    Ok(())
}

fn url() -> String {
    format!("file://{}", root().display())
}

fn check(estimate: f64) -> Result<()> {
    ensure!((2900.0..3100.0).contains(&estimate), "the error on diabetes.csv came out as {estimate}");
    Ok(())
}

/// A folder outside the checkout, with a copy of diabetes.csv.
struct Outside<'a> {
    folder: &'a Path,
    /// Shared by the routes, so that third-party crates are built once.
    builds: PathBuf,
}

impl Outside<'_> {
    fn here<'c>(&self, command: &'c mut Command) -> &'c mut Command {
        command.current_dir(self.folder).env("CARGO_TARGET_DIR", &self.builds);
        command.env_remove("PYO3_BUILD_EXTENSION_MODULE").env_remove("PYTHONPATH")
    }

    fn cargo_install(&self, install: &mut Command) -> Result<()> {
        run(self.here(install.args(["--quiet", "--root", "."])))?;
        let binary = self.folder.join(format!("bin/howsure{EXE_SUFFIX}"));
        let json =
            output(self.here(&mut command(binary, "ml diabetes.csv --target progression --format json")))?;
        check(serde_json::from_str::<howsure::Report>(&json)?.result().estimate)
    }

    fn packages(&self) -> Result<()> {
        run(cargo("package --quiet --workspace --allow-dirty --no-verify --target-dir").arg(self.folder))?;
        let mut install = cargo(&format!("install --path howsure-cli-{VERSION}"));
        for entry in fs::read_dir(self.folder.join("package"))? {
            let path = entry?.path();
            let file = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
            let Some(name) = file.strip_suffix(&format!("-{VERSION}.crate")) else { continue };
            run(self.here(command("tar", "-xzmf").arg(&path)))?;
            if LIBRARIES.contains(&name) {
                install.arg("--config").arg(format!("patch.crates-io.{name}.path='{name}-{VERSION}'"));
            }
        }
        self.cargo_install(&mut install)
    }

    fn sub_crates(&self) -> Result<()> {
        fs::write(self.folder.join("Cargo.toml"), "[workspace]\nresolver = '3'\nmembers = ['uses-*']\n")?;
        for name in LIBRARIES {
            let readme = fs::read_to_string(root().join(format!("crates/{name}/README.md")))?;
            let example = readme.split("```").nth(1).and_then(|block| block.strip_prefix("rust\n"));
            let example = example.with_context(|| format!("{name}'s README opens with no example"))?;
            // rustdoc hides the last line of an example that uses `?`.
            let body = example.split("# Ok::").next().unwrap_or_default();
            let program = self.folder.join(format!("uses-{name}"));
            fs::create_dir_all(program.join("src"))?;
            let error = "Box<dyn std::error::Error + Send + Sync>";
            fs::write(
                program.join("src/main.rs"),
                format!("fn main() -> Result<(), {error}> {{\n{body}Ok(()) }}"),
            )?;
            let package = format!("[package]\nname = 'uses-{name}'\nedition = '2024'\n");
            fs::write(
                program.join("Cargo.toml"),
                format!("{package}[dependencies]\n{name}.git = '{}'\n", url()),
            )?;
        }
        run(self.here(&mut cargo("build --quiet --release")))?;
        let start = |name| run(self.here(&mut command(self.builds.join(format!("release/uses-{name}")), "")));
        LIBRARIES.into_iter().try_for_each(start)
    }

    fn wheel(&self) -> Result<()> {
        let wheels = self.folder.join("wheels");
        let mut build = Venv::prepare()?.command("-m pip wheel --quiet --no-deps --wheel-dir");
        run(self.here(build.arg(&wheels).arg(root())))?;
        self.pip_install(&fs::read_dir(wheels)?.next().context("no wheel was built")??.path())
    }

    fn pip_install(&self, source: &Path) -> Result<()> {
        const JOB: &str = "import howsure, numpy
table = numpy.loadtxt('diabetes.csv', delimiter=',', skiprows=1)
print(howsure.prediction_error('ols', table[:, :-1], table[:, -1]).estimate)";
        let clean = Venv::create(&self.folder.join("clean"))?;
        run(self.here(clean.command("-m pip install --quiet --disable-pip-version-check").arg(source)))?;
        check(output(self.here(clean.command("-c").arg(JOB)))?.trim().parse()?)
    }
}
