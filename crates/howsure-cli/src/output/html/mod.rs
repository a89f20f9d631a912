//! The page that `--report` writes.

use super::words::Words;

pub(super) fn render(words: &Words, command: &str) -> String {
    let text = format!("{}\n{command}", super::plain::render(words));
    format!(
        "<!doctype html><meta charset=utf-8><pre>{}</pre>",
        text.replace('&', "&amp;").replace('<', "&lt;")
    )
}
