//! The line that asks a worker for a run.

use std::io::Write;

use howsure::{Input, Run};

/// The inputs with every observation already written as JSON, so that a request is mere copying.
pub(super) struct Requests(Vec<Rendered>);

struct Rendered {
    input: Input,
    /// The name in quotes.
    key: String,
    /// Each sorted row and a comma.
    text: Vec<u8>,
    /// Where each row starts in `text`, and where the last ends.
    starts: Vec<usize>,
}

impl Requests {
    /// `inputs` must be those that the plan was made with.
    pub(super) fn new(inputs: &[Input]) -> Self {
        Self(inputs.iter().map(Rendered::new).collect())
    }

    /// Replaces `line` with the request for `run`.
    pub(super) fn write(&self, id: usize, run: &Run, line: &mut Vec<u8>) {
        line.clear();
        write!(line, r#"{{"id": {id}, "seed": {}, "inputs": {{"#, run.seed()).expect(IN_MEMORY);
        for (position, Rendered { input, key, text, starts }) in self.0.iter().enumerate() {
            write!(line, "{key}: [").expect(IN_MEMORY);
            for row in run.rows(position) {
                let offset = input.sorted().element_offset(&row[0]).expect("a run's rows are its input's");
                let at = offset / input.width();
                line.extend_from_slice(&text[starts[at]..starts[at + 1]]);
            }
            close(line, b"], ");
        }
        close(line, b"}}\n");
    }
}

const IN_MEMORY: &str = "writing to memory does not fail";

impl Rendered {
    fn new(input: &Input) -> Self {
        let (mut text, mut starts) = (Vec::new(), vec![0]);
        for row in input.sorted().chunks_exact(input.width()) {
            if let &[value] = row {
                number(value, &mut text);
            } else {
                text.push(b'[');
                row.iter().for_each(|&value| number(value, &mut text));
                close(&mut text, b"], ");
            }
            starts.push(text.len());
        }
        Self { input: input.clone(), key: serde_json::Value::from(input.name()).to_string(), text, starts }
    }
}

/// Writes the shortest text that reads back as `value`, and a comma.
fn number(value: f64, text: &mut Vec<u8>) {
    let written = if value.fract() == 0.0 && value.abs() < i64::MAX as f64 {
        serde_json::to_writer(&mut *text, &(value as i64))
    } else {
        serde_json::to_writer(&mut *text, &value)
    };
    written.expect(IN_MEMORY);
    text.extend_from_slice(b", ");
}

/// Puts `end` in place of a list's last comma.
fn close(text: &mut Vec<u8>, end: &[u8]) {
    text.truncate(text.strip_suffix(b", ").unwrap_or(text).len());
    text.extend_from_slice(end);
}
