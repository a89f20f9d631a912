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
/// The oldest Python that the package declares.
const OLDEST_PYTHON: &str = "python3.10";
/// What the Python tests need besides the packages that are declared. The tables are of their time:
/// scikit-learn 1.6 cannot pick a column by name from polars 2.
const FOR_TESTS: [&str; 8] =
    ["ciw", "greenlet", "polars==1.0", "pyarrow==15", "pytest", "salabim", "scipy", "simpy"];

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
    /// The Python tests, on a wheel and the oldest versions that pyproject.toml allows
    Oldest,
}

pub(crate) fn run_routes(options: &Install) -> Result<()> {
    for &route in if options.routes.is_empty() { Route::value_variants() } else { &options.routes } {
        let folder = tempfile::tempdir()?;
        let outside = Outside { folder: folder.path(), builds: venv::build_folder("install")? };
        // cargo would take the last route's build of our crates for this one's, even from another commit.
        run(cargo("clean --quiet --release --workspace --target-dir").arg(&outside.builds))?;
        fs::copy(root().join("data/diabetes.csv"), folder.path().join("diabetes.csv"))?;
        match route {
            Route::CargoGit => outside.cargo_install(cargo("install --locked howsure-cli --git").arg(url())),
            Route::Packages => outside.packages(),
            Route::SubCrates => outside.sub_crates(),
            Route::Wheel => outside.pip_install(&outside.wheel()?),
            Route::Oldest => outside.oldest(),
            Route::PipGit => outside.pip_install(Path::new(&format!("git+{}", url()))),
        }?;
        println!("{route:?} works");
    }
    Ok(())
}

fn url() -> String {
    format!("file://{}", root().display())
}

/// The crates for Rust programs.
fn libraries() -> Result<Vec<String>> {
    let name = |entry: std::io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into_owned());
    let mut names = fs::read_dir(root().join("crates"))?.map(name).collect::<Result<Vec<_>>>()?;
    names.retain(|name| {
        name.starts_with("howsure") && !["howsure-cli", "howsure-py"].contains(&name.as_str())
    });
    names.sort();
    Ok(names)
}

/// Each of the package's dependencies and extras, held to its lower bound.
fn lower_bounds(pyproject: &str) -> Result<Vec<String>> {
    let section = |name: &str| pyproject.split(name).nth(1).and_then(|rest| rest.split("\n[").next());
    let required = section("\ndependencies = ").and_then(|rest| rest.split("]\n").next());
    let lists = required.into_iter().chain(section("[project.optional-dependencies]"));
    let pin = |requirement: &str| {
        ensure!(requirement.contains(">="), "pyproject.toml gives {requirement} no lower bound");
        Ok(requirement.replace(">=", "=="))
    };
    lists.flat_map(|list| list.split('"').skip(1).step_by(2)).map(pin).collect()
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
            if libraries()?.iter().any(|library| library == name) {
                install.arg("--config").arg(format!("patch.crates-io.{name}.path='{name}-{VERSION}'"));
            }
        }
        self.cargo_install(&mut install)
    }

    fn sub_crates(&self) -> Result<()> {
        fs::write(self.folder.join("Cargo.toml"), "[workspace]\nresolver = '3'\nmembers = ['uses-*']\n")?;
        for name in libraries()? {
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
        libraries()?.into_iter().try_for_each(start)
    }

    fn wheel(&self) -> Result<PathBuf> {
        let wheels = self.folder.join("wheels");
        let mut build = Venv::prepare()?.command("-m pip wheel --quiet --no-deps --wheel-dir");
        run(self.here(build.arg(&wheels).arg(root())))?;
        Ok(fs::read_dir(wheels)?.next().context("no wheel was built")??.path())
    }

    fn oldest(&self) -> Result<()> {
        let folder = self.folder.join("oldest");
        if run(command(OLDEST_PYTHON, "-m venv").arg(&folder)).is_err() {
            eprintln!(
                "note: there is no {OLDEST_PYTHON}, so the oldest packages are tried on the usual Python"
            );
        }
        let (oldest, pins) =
            (Venv::create(&folder)?, lower_bounds(&fs::read_to_string(root().join("pyproject.toml"))?)?);
        let mut install = oldest.command("-m pip install --quiet --disable-pip-version-check");
        run(self.here(install.args(FOR_TESTS).args(pins).arg(self.wheel()?)))?;
        // Some tests compare the package with the command.
        self.cargo_install(cargo("install --locked --path").arg(root().join("crates/howsure-cli")))?;
        let mut tests = oldest.command("-m pytest -q -p no:cacheprovider");
        // That page's model, from treat-sim, needs a later pandas than the package does.
        tests.args(["-k", "not walkthrough-simulation"]).arg(root().join("crates/howsure-py/tests"));
        run(self.here(tests.env("HOWSURE_COMMAND", self.folder.join(format!("bin/howsure{EXE_SUFFIX}")))))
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

#[cfg(test)]
mod tests {
    #[test]
    fn every_declared_package_has_a_lower_bound() {
        let pins = super::lower_bounds(include_str!("../../pyproject.toml")).unwrap();
        for package in ["numpy==", "scikit-learn==", "dask[distributed]=="] {
            assert!(pins.iter().any(|pin| pin.starts_with(package)), "{pins:?}");
        }
    }
}
