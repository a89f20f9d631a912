//! Finding columns by name or number.

use unicode_normalization::UnicodeNormalization;

use crate::Table;
use crate::error::{Result, TableError, quoted, shortened, some_of};

/// `text` in lower case and one Unicode form, with only the characters that `keep` accepts.
pub(crate) fn folded(text: &str, keep: fn(&char) -> bool) -> String {
    text.nfkc().flat_map(char::to_lowercase).filter(keep).collect()
}

fn letters(text: &str) -> String {
    folded(text, |c| !c.is_whitespace() && !matches!(c, '_' | '-' | '.'))
}

impl Table {
    /// A column's name, or its number if it has none.
    pub(crate) fn name(&self, column: usize) -> String {
        match self.heading(column) {
            "" => (column + 1).to_string(),
            name => name.to_owned(),
        }
    }

    pub(crate) fn heading(&self, column: usize) -> &str {
        &self.layout.columns[column].name
    }

    pub(crate) fn names(&self, columns: impl IntoIterator<Item = usize>) -> String {
        some_of(columns.into_iter().map(|column| self.name(column)))
    }

    /// The columns of a list that was split at commas, which a name may also hold.
    pub(crate) fn find_all(&self, wanted: &[String]) -> Result<Vec<usize>> {
        let (mut columns, mut rest) = (Vec::new(), wanted);
        let commas = self.layout.columns.iter().map(|column| column.name.matches(',').count()).max();
        while !rest.is_empty() {
            let longest = rest.len().min(commas.unwrap_or(0) + 1);
            let joined =
                (2..=longest).rev().find(|&parts| !self.matching(&rest[..parts].join(",")).is_empty());
            let (name, after) = rest.split_at(joined.unwrap_or(1));
            columns.push(self.find(&name.join(","))?);
            rest = after;
        }
        Ok(columns)
    }

    pub(crate) fn find(&self, wanted: &str) -> Result<usize> {
        let wanted = wanted.trim();
        match &self.matching(wanted)[..] {
            &[column] => Ok(column),
            [] => {
                let number = wanted.parse().ok().filter(|number| (1..=self.width()).contains(number));
                number.map(|number| number - 1).ok_or_else(|| self.no_column(wanted))
            }
            several => {
                let numbers = some_of(several.iter().map(|column| (column + 1).to_string()));
                Err(self.error(format!("columns {numbers} are each called {}; use a number", quoted(wanted))))
            }
        }
    }

    /// The columns called `wanted`: exactly, or else in another case, or else spaced another way.
    fn matching(&self, wanted: &str) -> Vec<usize> {
        let forms: [fn(&str) -> String; 3] = [str::to_owned, |name| folded(name, |_| true), letters];
        let alike = |form: fn(&str) -> String| {
            let wanted = Some(form(wanted)).filter(|wanted| !wanted.is_empty())?;
            let found: Vec<usize> =
                (0..self.width()).filter(|&at| form(self.heading(at)) == wanted).collect();
            (!found.is_empty()).then_some(found)
        };
        forms.into_iter().find_map(alike).unwrap_or_default()
    }

    fn no_column(&self, wanted: &str) -> TableError {
        let error = self.error(format!("no column {}", quoted(wanted)));
        if !self.layout.has_header {
            let width = self.width();
            return error
                .or(&format!("no header was found, so use a number from 1 to {width}, or --header yes"));
        }
        let short = |name: &str| letters(&shortened(name));
        let likeness = |column| (strsim::jaro_winkler(&short(wanted), &short(self.heading(column))), column);
        let nearest = (0..self.width()).rev().map(likeness).max_by(|a, b| a.0.total_cmp(&b.0));
        let all = self.names(0..self.width());
        let error = match nearest.filter(|&(likeness, _)| likeness > 0.75) {
            Some((_, near)) => {
                error.or(&format!("did you mean {}? The columns are {all}", quoted(&self.name(near))))
            }
            None => error.or(&format!("the columns are {all}")),
        };
        let top = (0..self.grid.rows().min(30)).filter(|&row| row + 1 != self.layout.body.start);
        let elsewhere =
            top.into_iter().find(|&row| self.grid.cells(row).any(|cell| cell.eq_ignore_ascii_case(wanted)));
        match elsewhere.map(|row| self.grid.line(row)) {
            Some(line) => error.or(&format!("if line {line} is the header, pass --skip-lines {}", line - 1)),
            None if self.grid.dialect.encoding_guessed => error.or("if they look garbled, set --encoding"),
            None if self.width() == 1 && !self.grid.dialect.workbook => {
                error.or("if there should be more, set --delimiter")
            }
            None => error,
        }
    }
}
