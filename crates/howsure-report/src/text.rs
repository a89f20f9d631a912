//! A report for a terminal.

use howsure_core::Report;
use howsure_core::text::printable;
use unicode_width::UnicodeWidthStr;

use crate::Description;
use crate::words::Words;

/// The report as plain text. Warnings are left out, since a command sends them to standard error.
pub fn text(report: &Report, description: &Description) -> String {
    let words = Words { report, description };
    let mut blocks = vec![[words.answers(), vec![words.estimated()]].concat()];
    if words.is_comparison() {
        blocks.push(aligned(words.table()));
        let differences = words.differences().into_iter().map(|sentence| format!("  {sentence}"));
        blocks.push([words.differences_heading() + ":"].into_iter().chain(differences).collect());
    }
    blocks.extend([words.uncertainty(), vec![words.method()]]);
    let paragraph = |lines: &Vec<String>| lines.iter().map(|line| printable(line) + "\n").collect();
    blocks.iter().filter(|lines| !lines.is_empty()).map(paragraph).collect::<Vec<String>>().join("\n")
}

/// The rows with names to the left and numbers to the right of their columns.
fn aligned(rows: Vec<[String; 4]>) -> Vec<String> {
    let rows: Vec<[String; 4]> = rows.into_iter().map(|row| row.map(|cell| printable(&cell))).collect();
    let widths = [0, 1, 2].map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
    let line = |row: &[String; 4]| {
        let [a, b, c] = [0, 1, 2].map(|column| " ".repeat(widths[column] - row[column].width()));
        let [name, value, interval, standing] = row;
        format!("  {name}{a}   {b}{value}   {c}{interval}   {standing}").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
