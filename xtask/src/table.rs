//! One table, printed as aligned text, Markdown or CSV.

use clap::ValueEnum;

/// How tables are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub(crate) enum Format {
    /// Aligned columns
    #[default]
    Text,
    /// A pipe table
    Markdown,
    /// Values alone, with each Monte Carlo error in a column of its own
    Csv,
}

/// One entry of a table.
#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Empty,
    Text(String),
    Number { value: String, error: Option<String> },
}

impl Cell {
    /// A number to `decimals` places. One that is not finite leaves the cell empty.
    pub(crate) fn number(value: f64, decimals: usize) -> Self {
        fixed(value, decimals).map_or(Self::Empty, |value| Self::Number { value, error: None })
    }

    /// A number and its Monte Carlo standard error.
    pub(crate) fn measured(value: f64, error: f64, decimals: usize) -> Self {
        let error = fixed(error, decimals);
        fixed(value, decimals).map_or(Self::Empty, |value| Self::Number { value, error })
    }

    /// The percentage of `trials` that are true, and its binomial standard error.
    pub(crate) fn share(trials: impl Iterator<Item = bool>) -> Self {
        let (hits, all) = trials.fold((0.0, 0.0), |(hits, all), hit| (hits + f64::from(hit), all + 1.0));
        Self::measured(100.0 * hits / all, 100.0 * (hits * (all - hits) / all).sqrt() / all, 1)
    }

    fn display(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) | Self::Number { value: text, error: None } => text.clone(),
            Self::Number { value, error: Some(error) } => format!("{value} ± {error}"),
        }
    }

    fn error(&self) -> Option<&str> {
        if let Self::Number { error, .. } = self { error.as_deref() } else { None }
    }
}

/// `value` to `decimals` places, with no sign on zero.
fn fixed(value: f64, decimals: usize) -> Option<String> {
    let text = format!("{value:.decimals$}");
    let zero = text.chars().all(|c| matches!(c, '-' | '0' | '.'));
    value.is_finite().then(|| if zero { text.replace('-', "") } else { text })
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Number { value: count.to_string(), error: None }
    }
}

/// A title, named columns, rows and notes. Columns of numbers are aligned to the right.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    title: String,
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
    notes: Vec<String>,
}

impl Table {
    pub(crate) fn new(title: impl Into<String>, columns: impl IntoIterator<Item: Into<String>>) -> Self {
        let columns = columns.into_iter().map(Into::into).collect();
        Self { title: title.into(), columns, rows: Vec::new(), notes: Vec::new() }
    }

    /// Adds a row, which has a cell for each column.
    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = Cell>) {
        let cells: Vec<Cell> = cells.into_iter().collect();
        assert_eq!(cells.len(), self.columns.len(), "a row of {:?} has the wrong length", self.title);
        self.rows.push(cells);
    }

    /// Adds a line below the table. CSV leaves out the notes and the title.
    pub(crate) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// The table, ending in a newline.
    pub(crate) fn render(&self, format: Format) -> String {
        let (title, body) = match format {
            Format::Csv => return self.csv(),
            Format::Text => (self.title.clone(), self.text()),
            Format::Markdown => (format!("**{}**", self.title), self.markdown()),
        };
        let notes = (!self.notes.is_empty()).then(|| self.notes.join("\n"));
        let parts = [Some(title).filter(|_| !self.title.is_empty()), Some(body.join("\n")), notes];
        parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n") + "\n"
    }

    fn any(&self, column: usize, test: impl Fn(&Cell) -> bool) -> bool {
        self.rows.iter().any(|row| test(&row[column]))
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.any(column, |cell| matches!(cell, Cell::Number { .. }))
    }

    /// The header and then the rows, as they are shown.
    fn lines(&self) -> Vec<Vec<String>> {
        let rows = self.rows.iter().map(|row| row.iter().map(Cell::display).collect());
        std::iter::once(self.columns.clone()).chain(rows).collect()
    }

    fn text(&self) -> Vec<String> {
        let mut lines = self.lines();
        let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.columns.len()).map(width).collect();
        lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
        let pad = |(column, text): (usize, &String)| match (self.is_numeric(column), widths[column]) {
            (true, width) => format!("{text:>width$}"),
            (false, width) => format!("{text:<width$}"),
        };
        let join = |line: &Vec<String>| line.iter().enumerate().map(pad).collect::<Vec<_>>().join("  ");
        lines.iter().map(|line| join(line).trim_end().to_owned()).collect()
    }

    fn markdown(&self) -> Vec<String> {
        let mut lines = self.lines();
        let rule = |column| if self.is_numeric(column) { "--:" } else { "---" }.to_owned();
        lines.insert(1, (0..self.columns.len()).map(rule).collect());
        let cells = |line: &Vec<String>| line.iter().map(|text| text.replace('|', "\\|")).collect::<Vec<_>>();
        lines.iter().map(|line| format!("| {} |", cells(line).join(" | "))).collect()
    }

    fn csv(&self) -> String {
        let mut lines = vec![Vec::new(); self.rows.len() + 1];
        for (column, name) in self.columns.iter().enumerate() {
            let has_errors = self.any(column, |cell| cell.error().is_some());
            lines[0].push(name.clone());
            lines[0].extend(has_errors.then(|| format!("{name} (standard error)")));
            for (line, cell) in lines[1..].iter_mut().zip(self.rows.iter().map(|row| &row[column])) {
                line.push(if let Cell::Number { value, .. } = cell { value.clone() } else { cell.display() });
                line.extend(has_errors.then(|| cell.error().unwrap_or_default().to_owned()));
            }
        }
        let mut writer = csv::Writer::from_writer(Vec::new());
        for line in lines {
            writer.write_record(line).expect("the lines have one length");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory can be written")).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn example() -> Table {
        let mut table = Table::new("Costs", ["policy", "cost", "runs"]);
        table.row(["20,45".into(), Cell::measured(131.38, 0.26, 1), 1000.into()]);
        table.row(["a|b".into(), Cell::number(-0.01, 1), Cell::number(f64::NAN, 0)]);
        table.note("A note.");
        table
    }

    #[test]
    fn text_is_aligned() {
        insta::assert_snapshot!(example().render(Format::Text), @r"
        Costs

        policy         cost  runs
        ------  -----------  ----
        20,45   131.4 ± 0.3  1000
        a|b             0.0

        A note.
        ");
    }

    #[test]
    fn markdown_escapes_pipes() {
        insta::assert_snapshot!(example().render(Format::Markdown), @r"
        **Costs**

        | policy | cost | runs |
        | --- | --: | --: |
        | 20,45 | 131.4 ± 0.3 | 1000 |
        | a\|b | 0.0 |  |

        A note.
        ");
    }

    #[test]
    fn csv_gives_errors_their_own_column() {
        let expected = "policy,cost,cost (standard error),runs\n\"20,45\",131.4,0.3,1000\na|b,0.0,,\n";
        assert_eq!(example().render(Format::Csv), expected);
    }
}
