//! One pair of axes and the marks on them.

use super::axis::{Axis, Scale};
use super::svg::{Anchor, Point, Style, Svg, text_width};

/// What a mark's points mean.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// A marker at the first point, on a stroke between the other two, if there are any.
    Marker,
    /// Two opposite corners.
    Bar,
    /// Two ends. An infinite coordinate reaches the panel's edge.
    Rule,
}

struct Mark {
    series: String,
    shape: Shape,
    points: Vec<Point>,
}

/// A titled pair of axes.
pub(crate) struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    marks: Vec<Mark>,
}

impl Panel {
    pub(crate) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, marks: Vec::new() }
    }

    pub(crate) fn point(&mut self, series: &str, x: f64, y: f64) -> &mut Self {
        self.mark(series, Shape::Marker, vec![(x, y)])
    }

    /// An estimate on its interval. It lies along x if y holds categories, and otherwise along y; `at` is
    /// its place on the other axis.
    pub(crate) fn interval(
        &mut self,
        series: &str,
        at: f64,
        estimate: f64,
        low: f64,
        high: f64,
    ) -> &mut Self {
        let points = [estimate, low, high].map(|value| self.oriented(at, value));
        self.mark(series, Shape::Marker, points.to_vec())
    }

    /// The counts of `values` in `bins` equal bins.
    pub(crate) fn histogram(&mut self, series: &str, values: &[f64], bins: usize) -> &mut Self {
        let low = values.iter().copied().fold(f64::INFINITY, f64::min);
        let high = values.iter().copied().fold(low, f64::max);
        let width = if high > low { (high - low) / bins as f64 } else { 1.0 };
        let mut counts = vec![0.0; bins];
        for value in values {
            counts[(((value - low) / width) as usize).min(bins - 1)] += 1.0;
        }
        for (bin, count) in counts.into_iter().enumerate().filter(|&(_, count)| count > 0.0) {
            let left = low + bin as f64 * width;
            self.mark(series, Shape::Bar, vec![(left, 0.0), (left + width, count)]);
        }
        self
    }

    /// A dashed line across the panel at `value`, on the axis along which intervals lie.
    pub(crate) fn rule(&mut self, name: &str, value: f64) -> &mut Self {
        self.rule_between(name, value, f64::NEG_INFINITY, f64::INFINITY)
    }

    /// A rule that runs only `from` one place on the other axis `to` another.
    pub(crate) fn rule_between(&mut self, name: &str, value: f64, from: f64, to: f64) -> &mut Self {
        self.mark(name, Shape::Rule, vec![self.oriented(from, value), self.oriented(to, value)])
    }

    fn oriented(&self, at: f64, value: f64) -> Point {
        if self.y.is_categorical() { (value, at) } else { (at, value) }
    }

    fn mark(&mut self, series: &str, shape: Shape, points: Vec<Point>) -> &mut Self {
        self.marks.push(Mark { series: series.to_owned(), shape, points });
        self
    }

    /// Each mark's series, and its style if that does not depend on the series.
    pub(super) fn series(&self) -> impl Iterator<Item = (&str, Option<Style>)> {
        self.marks.iter().map(|mark| match mark.shape {
            Shape::Rule => (mark.series.as_str(), Some(Style::Rule)),
            _ => (mark.series.as_str(), None),
        })
    }

    pub(super) fn shares_rows(&self, other: &Self) -> bool {
        self.y.is_categorical() && self.y == other.y
    }

    fn scales(&self) -> (Scale, Scale) {
        let points = || self.marks.iter().flat_map(|mark| &mark.points);
        (self.x.fit(points().map(|point| point.0)), self.y.fit(points().map(|point| point.1)))
    }

    /// The room needed to the left of the plotting area.
    pub(super) fn gutter(&self, labelled: bool) -> f64 {
        let ticks = self.scales().1.ticks.iter().map(|tick| text_width(&tick.1)).fold(0.0, f64::max);
        if labelled { ticks + if self.y.label.is_empty() { 10.0 } else { 30.0 } } else { 0.0 }
    }

    /// The room needed below it.
    pub(super) fn footer(&self) -> f64 {
        if self.x.label.is_empty() { 22.0 } else { 40.0 }
    }

    /// How far a series stands from the middle of a category, in categories.
    fn dodge(&self, series: &str) -> f64 {
        let mut names: Vec<&str> = Vec::new();
        for mark in self.marks.iter().filter(|mark| mark.shape == Shape::Marker) {
            if !names.contains(&mark.series.as_str()) {
                names.push(&mark.series);
            }
        }
        let count = names.len() as f64;
        let place = names.iter().position(|&name| name == series);
        place.map_or(0.0, |place| (place as f64 - (count - 1.0) / 2.0) * 0.8 / (count + 0.5))
    }

    pub(super) fn draw(
        &self,
        svg: &mut Svg,
        (left, top): Point,
        (width, height): Point,
        labelled: bool,
        style: &dyn Fn(&str) -> Style,
    ) {
        let (x_scale, y_scale) = self.scales();
        let (right, bottom) = (left + width, top + height);
        let x = |value: f64| left + width * x_scale.share(value);
        let y = |value: f64| match self.y.is_categorical() {
            true => top + height * y_scale.share(value),
            false => bottom - height * y_scale.share(value),
        };
        let edge = |value: f64, pixel: f64, ends: Point| match value {
            f64::NEG_INFINITY => ends.0,
            f64::INFINITY => ends.1,
            _ => pixel,
        };
        let reach = |&(a, b): &Point| (edge(a, x(a), (left, right)), edge(b, y(b), (top, bottom)));

        svg.heading((left, top - 13.0), &self.title, 12.5);
        // Grid lines pass through numbers, and between categories.
        let grid = |axis: &Axis, value: f64| if axis.is_categorical() { value + 0.5 } else { value };
        for (value, label) in &x_scale.ticks {
            let at = x(grid(&self.x, *value));
            svg.path(&[(at, top), (at, bottom)], Style::Grid);
            svg.text((x(*value), bottom + 13.0), label, Anchor::Middle);
        }
        for (value, label) in &y_scale.ticks {
            let at = y(grid(&self.y, *value));
            svg.path(&[(left, at), (right, at)], Style::Grid);
            svg.text((left - 7.0, y(*value)), if labelled { label } else { "" }, Anchor::End);
        }
        svg.path(&[(left, top), (left, bottom), (right, bottom), (right, top), (left, top)], Style::Frame);
        svg.text((left + width / 2.0, bottom + 32.0), &self.x.label, Anchor::Middle);
        if labelled {
            svg.text((left - self.gutter(true) + 7.0, top + height / 2.0), &self.y.label, Anchor::Upright);
        }

        for mark in &self.marks {
            let shift = |axis: &Axis| if axis.is_categorical() { self.dodge(&mark.series) } else { 0.0 };
            let place = |&(a, b): &Point| (x(a + shift(&self.x)), y(b + shift(&self.y)));
            let points: Vec<Point> = mark.points.iter().map(place).collect();
            let style = style(&mark.series);
            match mark.shape {
                Shape::Marker => {
                    svg.path(&points[1..], style);
                    svg.marker(points[0], style);
                }
                Shape::Bar => svg.rectangle(points[0], points[1], style),
                Shape::Rule => svg.path(&[reach(&mark.points[0]), reach(&mark.points[1])], Style::Rule),
            }
        }
    }
}
