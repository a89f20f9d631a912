//! Python environments: the project's own, in `.venv`, and clean ones.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use crate::shell::{cargo, command, output, root, run};

/// The folder that holds the package `howsure`.
pub(crate) const SOURCE: &str = "crates/howsure-py/python";
const REQUIREMENTS: &str = "crates/howsure-py/requirements-dev.txt";

/// A virtual environment.
pub(crate) struct Venv {
    python: PathBuf,
    /// A file that lists the requirements installed so far.
    record: PathBuf,
}

impl Venv {
    /// The environment in `folder`, which is made, empty, if it is missing or broken.
    pub(crate) fn create(folder: &Path) -> Result<Self> {
        let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
        let venv = Self { python, record: folder.join("installed.txt") };
        if output(venv.command("-c").arg("import pip").stderr(Stdio::null())).is_err() {
            let system = if cfg!(windows) { "python" } else { "python3" };
            run(command(system, "-m venv --clear").arg(folder))
                .context("Python 3.10 or later is needed, with its venv module (python3-venv on Debian)")?;
        }
        Ok(venv)
    }

    /// The project's own, with everything that the tests, the linters and the benchmarks need.
    pub(crate) fn prepare() -> Result<Self> {
        let venv = Self::create(&root().join(".venv"))?;
        let listed = fs::read_to_string(root().join(REQUIREMENTS)).context(REQUIREMENTS)?;
        let lines = listed.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        venv.install(&lines.collect::<Vec<_>>())?;
        Ok(venv)
    }

    /// Its interpreter.
    pub(crate) fn python(&self) -> &Path {
        &self.python
    }

    /// Its interpreter with the space-separated `arguments`, to be run in the root.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        command(&self.python, arguments)
    }

    /// Installs pip's `requirements`, unless all of them have been installed before.
    pub(crate) fn install(&self, requirements: &[&str]) -> Result<()> {
        let record = fs::read_to_string(&self.record).unwrap_or_default();
        let is_new = |wanted: &&str| !record.lines().any(|line| line == *wanted);
        let new: Vec<&str> = requirements.iter().copied().filter(is_new).collect();
        if new.is_empty() {
            return Ok(());
        }
        run(self.command("-m pip install --quiet --disable-pip-version-check").args(requirements))?;
        // A package has one line, so that going back to an earlier version installs it again.
        let kept = record.lines().filter(|line| new.iter().all(|wanted| package(wanted) != package(line)));
        let lines: Vec<&str> = kept.chain(new.iter().copied()).collect();
        Ok(fs::write(&self.record, lines.join("\n"))?)
    }

    /// Makes `import howsure` give the package's source, with the extension that cargo has built in
    /// `built`; see [`build_folder`].
    pub(crate) fn add_howsure(&self, built: &Path) -> Result<()> {
        let library = built.join(format!("{DLL_PREFIX}howsure_native{DLL_SUFFIX}"));
        let name = if cfg!(windows) { "howsure/_native.pyd" } else { "howsure/_native.abi3.so" };
        let extension = root().join(SOURCE).join(name);
        // Writing over a library would crash a Python that has it loaded.
        fs::remove_file(&extension).ok();
        fs::copy(&library, &extension).with_context(|| format!("cannot copy {}", library.display()))?;
        let site = output(self.command("-c").arg("import sysconfig; print(sysconfig.get_path('purelib'))"))?;
        let source = root().join(SOURCE).display().to_string();
        Ok(fs::write(Path::new(site.trim()).join("howsure.pth"), source)?)
    }
}

/// A folder in cargo's target folder, such as `debug` or `release`.
pub(crate) fn build_folder(profile: &str) -> Result<PathBuf> {
    let metadata = output(&mut cargo("metadata --no-deps --format-version 1"))?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    Ok(Path::new(metadata["target_directory"].as_str().context("cargo names no target folder")?)
        .join(profile))
}

/// The name that a requirement starts with.
fn package(requirement: &str) -> &str {
    requirement.split(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)).next().unwrap_or_default()
}
