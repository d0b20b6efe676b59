//! The few SVG elements that charts are made of, in points.

use std::fmt::Write;

use base64::Engine;

use crate::text::{FAMILY, ITALIC, REGULAR, SMALL, Style};
use crate::{Anchor, Colour, Dot, Stroke, Text};

pub(crate) const POINTS_PER_MM: f64 = 72.0 / 25.4;

/// A rectangle on the page; y runs down.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn middle(&self) -> (f64, f64) {
        ((self.left + self.right) / 2.0, (self.top + self.bottom) / 2.0)
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.left < other.right && other.left < self.right && self.top < other.bottom && other.top < self.bottom
    }

    /// The part of this that lies within another. Its width or height is negative if none does.
    pub fn within(&self, other: &Self) -> Self {
        let (left, right) = (self.left.max(other.left), self.right.min(other.right));
        Self { left, right, top: self.top.max(other.top), bottom: self.bottom.min(other.bottom) }
    }

    pub fn holds(&self, (x, y): (f64, f64)) -> bool {
        (self.left - 0.01..=self.right + 0.01).contains(&x) && (self.top - 0.01..=self.bottom + 0.01).contains(&y)
    }

    fn attributes(&self) -> String {
        format!(r#"x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}""#, self.left, self.top, self.width(), self.height())
    }
}

/// How a text is set.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Setting {
    pub size: f64,
    pub anchor: Anchor,
    /// Anticlockwise.
    pub degrees: f64,
    /// Whether a white edge keeps it readable over other marks.
    pub has_halo: bool,
}

impl Setting {
    pub fn new(size: f64, anchor: Anchor) -> Self {
        Self { size, anchor, degrees: 0.0, has_halo: false }
    }

    pub fn turned(self, degrees: f64) -> Self {
        Self { degrees, ..self }
    }
}

pub(crate) struct Svg(String);

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Svg {
    /// The font goes into the file. Programs that ignore it find others of the same widths.
    pub fn new((width, height): (f64, f64), embeds_font: bool) -> Self {
        let face = |(style, bytes): (&str, &[u8])| {
            let data = base64::engine::general_purpose::STANDARD.encode(bytes);
            format!("@font-face{{font-family:'{FAMILY}';font-style:{style};src:url(data:font/ttf;base64,{data})}}")
        };
        let faces =
            if embeds_font { [("normal", REGULAR), ("italic", ITALIC)].map(face).concat() } else { String::new() };
        let (across, down) = (width * POINTS_PER_MM, height * POINTS_PER_MM);
        Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}mm\" height=\"{height}mm\" viewBox=\"0 0 {across:.2} {down:.2}\" \
             font-family=\"'{FAMILY}', Arial, 'Liberation Sans', Helvetica, sans-serif\" fill=\"{}\">\n<style>{faces}</style>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
            Colour::INK
        ))
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }

    pub fn rectangle(&mut self, area: Area, colour: Colour) {
        let _ = writeln!(self.0, r#"<rect {} fill="{colour}"/>"#, area.attributes());
    }

    /// Names an area for `clipped`. The name is unique in the picture.
    pub fn define_clip(&mut self, name: &str, area: Area) {
        let _ = writeln!(self.0, r#"<clipPath id="{name}"><rect {}/></clipPath>"#, area.attributes());
    }

    pub fn clipped(&mut self, name: &str, draw: impl FnOnce(&mut Self)) {
        let _ = writeln!(self.0, r#"<g clip-path="url(#{name})">"#);
        draw(self);
        self.0 += "</g>\n";
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = (f64, f64)>, Stroke { colour, width, dash }: Stroke) {
        self.0 += "<polyline points=\"";
        for (x, y) in points {
            let _ = write!(self.0, "{x:.2},{y:.2} ");
        }
        let dashes = if dash > 0.0 { format!(r#" stroke-dasharray="{dash} 2""#) } else { String::new() };
        let _ = writeln!(self.0, r#"" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/>"#);
    }

    pub fn dot(&mut self, Dot { at: (x, y), colour, radius, is_hollow, shape }: Dot) {
        let paint = if is_hollow { r##"fill="#fff" stroke-width="0.6" stroke"## } else { "fill" };
        let crate::Shape::Polygon(corners, degrees) = shape else {
            let _ = writeln!(self.0, r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.2}" {paint}="{colour}"/>"#);
            return;
        };
        // With corners this far out, the polygon has the circle's area.
        let step = std::f64::consts::TAU / f64::from(corners);
        let reach = radius * (step / step.sin()).sqrt();
        let angles = (0..corners).map(|corner| degrees.to_radians() + step * f64::from(corner));
        let points: Vec<String> =
            angles.map(|angle| format!("{:.2},{:.2}", x + reach * angle.sin(), y - reach * angle.cos())).collect();
        let _ = writeln!(self.0, r#"<polygon points="{}" {paint}="{colour}"/>"#, points.join(" "));
    }

    /// `at` is level with the middle of a capital letter.
    pub fn text(&mut self, (x, y): (f64, f64), text: &Text, Setting { size, anchor, degrees, has_halo }: Setting) {
        if text.is_empty() {
            return;
        }
        let anchor = ["start", "middle", "end"][anchor as usize];
        let (mut spans, mut level) = (String::new(), 0.0);
        for (style, part) in &text.0 {
            let (look, own_level) = match style {
                Style::Plain => (String::new(), 0.0),
                Style::Italic => (r#" font-style="italic""#.into(), 0.0),
                Style::Low => (format!(r#" font-size="{:.2}""#, SMALL * size), 0.2 * size),
                Style::High => (format!(r#" font-size="{:.2}""#, SMALL * size), -0.35 * size),
            };
            let shift = if own_level == level { String::new() } else { format!(r#" dy="{:.2}""#, own_level - level) };
            let _ = write!(spans, "<tspan{look}{shift}>{}</tspan>", escaped(part));
            level = own_level;
        }
        let place = format!(r#"transform="translate({x:.2} {y:.2}) rotate({})" y="{:.2}""#, 0.0 - degrees, 0.35 * size);
        let halo = if has_halo {
            r##" stroke="#fff" stroke-width="1.8" stroke-linejoin="round" paint-order="stroke""##
        } else {
            ""
        };
        let _ = writeln!(
            self.0,
            r#"<text {place} font-size="{size}" text-anchor="{anchor}" xml:space="preserve"{halo}>{spans}</text>"#
        );
    }
}
