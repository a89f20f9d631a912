//! SVG figures: a grid of panels of intervals, points, lines and histograms, under one legend.
//!
//! A mark belongs to a named series, which gives it its colour, its shape and its entry in the legend.
//! The series named `""` has no entry.

mod axis;
mod panel;
mod svg;

pub(crate) use axis::Axis;
pub(crate) use panel::Panel;
use svg::{Anchor, Style, Svg, text_width};

/// The space around the figure, and the height of a line of the legend.
const MARGIN: f64 = 16.0;
const LINE: f64 = 22.0;

/// Panels in rows, read from left to right.
pub(crate) struct Figure {
    title: String,
    columns: usize,
    panels: Vec<Panel>,
    size: (f64, f64),
}

impl Figure {
    pub(crate) fn new(title: impl Into<String>, columns: usize, panels: Vec<Panel>) -> Self {
        Self { title: title.into(), columns: columns.max(1), panels, size: (330.0, 220.0) }
    }

    /// Sets the size in pixels of each panel's plotting area.
    pub(crate) fn panel_size(self, width: f64, height: f64) -> Self {
        Self { size: (width, height), ..self }
    }

    /// The figure as an SVG document.
    pub(crate) fn svg(&self) -> String {
        let legend = self.legend();
        let style = |name: &str| legend.iter().find(|entry| entry.0 == name).map_or(Style::PLAIN, |e| e.1);
        // Categories that the panel to the left has named are not named again.
        let labelled =
            |i: usize| i.is_multiple_of(self.columns) || !self.panels[i].shares_rows(&self.panels[i - 1]);
        let (mut lefts, mut right) = (Vec::new(), MARGIN);
        for column in 0..self.columns {
            let panels = (column..self.panels.len()).step_by(self.columns);
            let left = right + panels.map(|i| self.panels[i].gutter(labelled(i))).fold(0.0, f64::max);
            lefts.push(left);
            right = left + self.size.0 + MARGIN;
        }
        let width = right.max(text_width(&self.title) * 1.35 + 2.0 * MARGIN) + 8.0;

        let mut svg = Svg::default();
        svg.heading((MARGIN, MARGIN + 8.0), &self.title, 15.0);
        let (mut x, mut y) = (MARGIN, MARGIN + 12.0 + if legend.is_empty() { 0.0 } else { LINE });
        for (name, style) in &legend {
            let length = text_width(name) + 44.0;
            if x > MARGIN && x + length > width {
                (x, y) = (MARGIN, y + LINE);
            }
            svg.key((x + 10.0, y), *style);
            svg.text((x + 26.0, y), name, Anchor::Start);
            x += length;
        }
        y += 8.0;
        for (row, panels) in self.panels.chunks(self.columns).enumerate() {
            y += 34.0;
            for (column, panel) in panels.iter().enumerate() {
                panel.draw(
                    &mut svg,
                    (lefts[column], y),
                    self.size,
                    labelled(row * self.columns + column),
                    &style,
                );
            }
            y += self.size.1 + panels.iter().map(Panel::footer).fold(0.0, f64::max);
        }
        svg.finish(&self.title, width, y + MARGIN)
    }

    /// Each named series, in the order of first use.
    fn legend(&self) -> Vec<(&str, Style)> {
        let mut legend: Vec<(&str, Style)> = Vec::new();
        for (name, fixed) in self.panels.iter().flat_map(Panel::series) {
            if !name.is_empty() && legend.iter().all(|entry| entry.0 != name) {
                let taken = legend.iter().filter(|entry| matches!(entry.1, Style::Series(_))).count();
                legend.push((name, fixed.unwrap_or(Style::Series(taken))));
            }
        }
        legend
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_escaped_and_missing_values_are_not_drawn() {
        let mut panel = Panel::new("a < b", Axis::linear("budget"), Axis::linear("share"));
        panel.point("x & y", 10.0, 1.0).point("x & y", 100.0, f64::NAN).point("x & y", f64::INFINITY, 1.0);
        panel.point("z", 1.0, 2.0).point("z", 1000.0, 3.0).rule("wanted", 2.0);
        let svg = Figure::new("Title", 1, vec![panel]).svg();
        assert!(svg.contains("a &lt; b") && svg.contains("x &amp; y"));
        assert!(!svg.contains("NaN") && !svg.contains("inf"));
        // The one point that can be drawn, and its key in the legend.
        assert_eq!(svg.matches("<circle").count(), 2);
    }
}
