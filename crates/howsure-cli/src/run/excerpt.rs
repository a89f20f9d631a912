//! A worker's words inside a message.

use howsure::text::{list, printable};

/// At most `most` characters of a worker's output, safe to print.
pub(super) fn excerpt(bytes: &[u8], most: usize) -> String {
    let text = String::from_utf8_lossy(bytes).replace('\t', "    ");
    match text.trim_end().char_indices().nth(most) {
        Some((end, _)) => format!("{}...", printable(&text[..end])),
        None => printable(text.trim_end()),
    }
}

/// The first dozen names in words.
pub(super) fn quoted<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    let mut names = names.into_iter().map(|name| format!("\"{}\"", excerpt(name.as_bytes(), 60)));
    let mut shown: Vec<String> = names.by_ref().take(12).collect();
    shown.extend(names.next().map(|_| "more".to_owned()));
    list(&shown)
}
