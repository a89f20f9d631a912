//! `howsure completions`.

use clap::Args;
use clap_complete::Shell;

use crate::error::Result;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  howsure completions bash > ~/.local/share/bash-completion/completions/howsure
  howsure completions zsh > ~/.zfunc/_howsure
  howsure completions fish > ~/.config/fish/completions/howsure.fish";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Completions {
    /// The shell that the script is for
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub(crate) fn execute(self, mut definition: clap::Command) -> Result<()> {
        // Writing straight to a closed pipe would panic.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut definition, "howsure", &mut script);
        output::print(&String::from_utf8_lossy(&script))
    }
}
