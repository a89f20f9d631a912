//! Writing SVG elements. Anything at a place that is not finite is left out.

/// A place, in pixels from the top left corner or in a panel's own units.
pub(super) type Point = (f64, f64);

/// Okabe and Ito's colours, which readers with a colour deficiency can tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"];

/// The outlines of the markers after the first, which is a circle.
const OUTLINES: [&str; 4] =
    ["m-3-3h6v6h-6z", "m0-4.4 4.4 4.4-4.4 4.4-4.4-4.4z", "m0-4.4 4 7.4h-8z", "m0 4.4 4-7.4h-8z"];

/// How a stroke or a fill looks.
#[derive(Clone, Copy)]
pub(super) enum Style {
    Series(usize),
    Rule,
    Grid,
    Frame,
}

impl Style {
    /// The style of marks that have no entry in the legend.
    pub(super) const PLAIN: Self = Self::Series(0);

    fn colour(self) -> &'static str {
        match self {
            Self::Series(index) => COLOURS[index % COLOURS.len()],
            Self::Rule => "#222222",
            Self::Grid => "#e8e8e8",
            Self::Frame => "#aaaaaa",
        }
    }
}

/// Which part of a text stands at its place. `Upright` is centred, and reads from bottom to top.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    Upright,
}

/// About how wide a text is drawn, since the reader's font is not known.
pub(super) fn text_width(text: &str) -> f64 {
    text.chars().map(|c| if " .,:;()-fijlrtI".contains(c) { 4.0 } else { 7.2 }).sum()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn is_finite(point: &Point) -> bool {
    point.0.is_finite() && point.1.is_finite()
}

/// The elements drawn so far.
#[derive(Default)]
pub(super) struct Svg(Vec<String>);

impl Svg {
    pub(super) fn text(&mut self, (x, y): Point, text: &str, anchor: Anchor) {
        let attributes = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => r#" text-anchor="middle""#.to_owned(),
            Anchor::End => r#" text-anchor="end""#.to_owned(),
            Anchor::Upright => format!(r#" text-anchor="middle" transform="rotate(-90 {x:.1} {y:.1})""#),
        };
        self.write((x, y), text, &attributes);
    }

    pub(super) fn heading(&mut self, at: Point, text: &str, size: f64) {
        self.write(at, text, &format!(r#" font-size="{size}" font-weight="bold""#));
    }

    fn write(&mut self, (x, y): Point, text: &str, attributes: &str) {
        if !text.is_empty() {
            self.0.push(format!(
                r#"<text x="{x:.1}" y="{:.1}"{attributes}>{}</text>"#,
                y + 4.0,
                escaped(text)
            ));
        }
    }

    pub(super) fn path(&mut self, points: &[Point], style: Style) {
        let points: Vec<String> =
            points.iter().filter(|point| is_finite(point)).map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        let pen = match style {
            Style::Series(_) => r#" stroke-width="1.8""#,
            Style::Rule => r#" stroke-width="1.2" stroke-dasharray="5 3""#,
            _ => "",
        };
        if points.len() > 1 {
            self.0.push(format!(
                r#"<path d="M{}" fill="none" stroke="{}"{pen}/>"#,
                points.join(" "),
                style.colour()
            ));
        }
    }

    pub(super) fn marker(&mut self, at: Point, style: Style) {
        let (Style::Series(index), true) = (style, is_finite(&at)) else { return };
        let ((x, y), colour) = (at, style.colour());
        self.0.push(match (index % (OUTLINES.len() + 1)).checked_sub(1) {
            None => format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.4" fill="{colour}"/>"#),
            Some(shape) => format!(r#"<path d="M{x:.1},{y:.1}{}" fill="{colour}"/>"#, OUTLINES[shape]),
        });
    }

    pub(super) fn rectangle(&mut self, a: Point, b: Point, style: Style) {
        if is_finite(&a) && is_finite(&b) {
            let outline = format!("M{:.1},{:.1}H{:.1}V{:.1}H{:.1}z", a.0, a.1, b.0, b.1, a.0);
            self.0.push(format!(
                r#"<path d="{outline}" fill="{}" stroke="white" stroke-width="0.5"/>"#,
                style.colour()
            ));
        }
    }

    /// A legend's sample of `style`, 20 pixels wide.
    pub(super) fn key(&mut self, (x, y): Point, style: Style) {
        self.path(&[(x - 10.0, y), (x + 10.0, y)], style);
        self.marker((x, y), style);
    }

    /// The whole document, on a white background.
    pub(super) fn finish(self, title: &str, width: f64, height: f64) -> String {
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222222">
<title>{}</title>
<rect width="100%" height="100%" fill="white"/>
{}
</svg>
"##,
            escaped(title),
            self.0.join("\n")
        )
    }
}
