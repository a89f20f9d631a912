//! The table of results as HTML, for the page and for a notebook.

use super::escaped;
use crate::table::Table;

/// Each cell carries its own alignment, since a notebook has no style sheet of ours.
pub(super) fn grid(table: &Table) -> String {
    let row = |tag: &str, cells: &mut dyn Iterator<Item = &String>| {
        let cell = |(text, (_, is_numeric)): (&String, &(String, bool))| {
            let side = if *is_numeric { "right" } else { "left" };
            format!("<{tag} style=\"text-align:{side}\">{}</{tag}>", escaped(text))
        };
        format!("<tr>{}</tr>\n", cells.zip(&table.columns).map(cell).collect::<String>())
    };
    let mut markup = format!("<table>\n{}", row("th", &mut table.columns.iter().map(|column| &column.0)));
    for block in &table.blocks {
        markup.extend(block.title.iter().map(|title| {
            let (span, title) = (table.columns.len(), escaped(title));
            format!(
                "<tr class=\"output\"><th colspan=\"{span}\" style=\"text-align:left\">{title}</th></tr>\n"
            )
        }));
        markup.extend(block.rows.iter().map(|cells| row("td", &mut cells.iter())));
    }
    markup + "</table>\n"
}
