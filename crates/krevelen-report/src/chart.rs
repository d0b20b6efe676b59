//! What a chart shows, in the units of its data.

use crate::{Axis, Colour, Text};

/// Panels in a grid, with one key beside them.
#[derive(Debug, Clone, Default)]
pub struct Chart {
    /// Above all panels.
    pub title: Text,
    /// Row by row.
    pub panels: Vec<Panel>,
    /// Panels in a row; 0 counts as 1.
    pub columns: usize,
    /// A colour bar.
    pub scale: Option<Scale>,
    /// What the legend's colours stand for.
    pub legend_title: Text,
    /// The legend.
    pub legend: Vec<Entry>,
    /// Width and height in mm.
    pub size_mm: (f64, f64),
    /// Whether its height stays as it is at another width.
    pub keeps_height: bool,
    /// What its reader should be told, such as that some rows could not be drawn. It is not drawn itself.
    pub notes: Vec<String>,
}

/// One pair of axes.
#[derive(Debug, Clone, Default)]
pub struct Panel {
    /// Above it.
    pub title: Text,
    /// Across.
    pub x: Axis,
    /// Up.
    pub y: Axis,
    /// The first is drawn first, and so lies lowest.
    pub marks: Vec<Mark>,
    /// Without axes, and with one scale in both directions.
    pub is_bare: bool,
    /// Stands in its middle, to say why it is empty.
    pub message: Option<String>,
}

/// Something drawn in a panel. Dots, sticks and bars set the range of the axes; the others are cut to it.
#[derive(Debug, Clone)]
pub enum Mark {
    /// Nothing, but the axes reach these points.
    Span(Vec<(f64, f64)>),
    /// Circles.
    Dots(Vec<Dot>),
    /// Lines up from 0 to each dot.
    Sticks(Vec<Dot>),
    /// Rectangles.
    Bars(Vec<Bar>),
    /// A line through points.
    Line(Vec<(f64, f64)>, Stroke),
    /// Labels near their points, the most important first. One that finds no free place is left out.
    Labels(Vec<Label>),
    /// Labels that must all be shown. One that has no room at its point stands further off, with a line to it.
    Names(Vec<Label>),
    /// Labels running upwards above sticks. One that finds no free place is left out.
    StickLabels(Vec<Label>),
    /// The name of a rectangle between two corners, set within it as well as it fits.
    Caption([(f64, f64); 2], String),
    /// Text at a fixed place, moved by so many points across and up.
    Note(Label, Anchor, (f64, f64)),
}

/// A point.
#[derive(Debug, Clone, Copy)]
pub struct Dot {
    /// Across and up.
    pub at: (f64, f64),
    /// Its colour.
    pub colour: Colour,
    /// In points.
    pub radius: f64,
    /// Whether only its outline is drawn.
    pub is_hollow: bool,
    /// Its outline.
    pub shape: Shape,
}

/// The outline of a dot.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    /// A circle.
    Circle,
    /// A regular polygon of so many corners, the first of which is turned from the top by so many degrees.
    Polygon(u8, f64),
}

impl Shape {
    /// Those that can be told apart at the size of a dot.
    pub const ALL: [Self; 6] = [
        Self::Circle,
        Self::Polygon(3, 0.0),
        Self::Polygon(4, 45.0),
        Self::Polygon(4, 0.0),
        Self::Polygon(3, 180.0),
        Self::Polygon(3, 90.0),
    ];
}

impl Dot {
    /// A filled dot.
    pub fn new(at: (f64, f64), colour: Colour, radius: f64) -> Self {
        Self { at, colour, radius, is_hollow: false, shape: Shape::Circle }
    }
}

/// A filled rectangle.
#[derive(Debug, Clone, Copy)]
pub struct Bar {
    /// From and to.
    pub x: (f64, f64),
    /// From and to.
    pub y: (f64, f64),
    /// Its colour.
    pub colour: Colour,
}

/// How a line is drawn.
#[derive(Debug, Clone, Copy)]
pub struct Stroke {
    /// Its colour.
    pub colour: Colour,
    /// In points.
    pub width: f64,
    /// The length of its dashes in points; 0 for none.
    pub dash: f64,
}

impl Stroke {
    /// A stroke.
    pub const fn new(colour: Colour, width: f64, dash: f64) -> Self {
        Self { colour, width, dash }
    }
}

/// Text that belongs to a point.
#[derive(Debug, Clone)]
pub struct Label {
    /// The point.
    pub at: (f64, f64),
    /// The text.
    pub text: Text,
}

/// Which part of a text lies at its place.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Anchor {
    /// Its start.
    Start,
    /// Its middle.
    Middle,
    /// Its end.
    End,
}

/// One line of a legend.
#[derive(Debug, Clone)]
pub struct Entry(pub Symbol, pub Text);

/// What stands for a mark in a legend.
#[derive(Debug, Clone, Copy)]
pub enum Symbol {
    /// A filled circle.
    Dot(Colour),
    /// A filled dot of any shape.
    Marker(Shape, Colour),
    /// A hollow circle.
    Ring(Colour),
    /// A square.
    Square(Colour),
    /// A line.
    Line(Stroke),
}

/// Numbers as colours.
#[derive(Debug, Clone)]
pub struct Scale {
    /// What the numbers are.
    pub label: Text,
    /// The numbers at both ends.
    pub range: (f64, f64),
    /// Whether equal ratios get equal steps.
    pub is_logarithmic: bool,
    /// Whether it runs from blue through grey to red, about its middle.
    pub is_diverging: bool,
}

impl Scale {
    /// Where a number lies, from 0 to 1.
    pub(crate) fn share(&self, value: f64) -> f64 {
        let [low, high, value] =
            [self.range.0, self.range.1, value].map(|x| if self.is_logarithmic { x.ln() } else { x });
        if high > low { ((value - low) / (high - low)).clamp(0.0, 1.0) } else { 0.5 }
    }

    /// The colour of a number.
    pub fn colour(&self, value: f64) -> Colour {
        Colour::on_ramp(self.share(value), self.is_diverging)
    }
}
