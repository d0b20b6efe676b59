//! The colour bar and the legend.

use crate::axis::round_ticks;
use crate::svg::{Area, Setting, Svg};
use crate::text::SIZE;
use crate::{Anchor, Chart, Colour, Dot, Entry, Scale, Stroke, Symbol, Text};

const KEY_SIZE: f64 = SIZE - 1.0;
const ROW: f64 = 10.5;
const BAR_WIDTH: f64 = 8.0;
const BAR_STEPS: u32 = 64;
/// From the key's left edge to a symbol, and to its text.
const INDENT: (f64, f64) = (3.0, 18.0);
/// A legend that needs more than this share of the width goes below the panels, with this gap between its entries.
const WIDEST_LEGEND: f64 = 0.27;
const GAP: f64 = 5.0;
/// In a chart narrower than this, about 100 mm, every legend goes below.
const NARROW: f64 = 275.0;
const LEAST_BAR: f64 = 50.0;

fn ticks(scale: &Scale) -> Vec<(f64, Text)> {
    let (low, high) = scale.range;
    let decades = if scale.is_logarithmic { low.log10().ceil() as i32..high.log10().floor() as i32 + 1 } else { 0..0 };
    let decade = |power: i32| {
        let value = 10f64.powi(power);
        (value, if power.abs() <= 3 { value.to_string().into() } else { Text::from("10").high(&power.to_string()) })
    };
    match decades.len() {
        2.. => decades.clone().step_by(decades.len().div_ceil(8)).map(decade).collect(),
        _ if high > low => round_ticks(scale.range, 6, false),
        _ => vec![(low, low.to_string().into())],
    }
}

fn widest<'a>(texts: impl Iterator<Item = &'a Text>) -> f64 {
    texts.map(|text| text.width(KEY_SIZE)).fold(0.0, f64::max)
}

/// Where a chart's key stands. The colour bar is at the right, and so is the legend if it has room there.
pub(crate) struct Key<'a> {
    chart: &'a Chart,
    /// What it takes of the chart's right side.
    pub width: f64,
    /// For a legend below the panels, the line and the start of its title and of each entry.
    flow: Vec<(usize, f64)>,
}

impl<'a> Key<'a> {
    /// For a chart that has so much room for its panels and its key.
    pub fn of(chart: &'a Chart, room: Area) -> Self {
        let ticks_width = |scale: &Scale| widest(ticks(scale).iter().map(|tick| &tick.1));
        let bar = chart.scale.as_ref().map_or(0.0, |scale| INDENT.0 + BAR_WIDTH + 18.0 + ticks_width(scale));
        let title = if chart.legend_title.is_empty() { 0.0 } else { INDENT.0 + chart.legend_title.width(KEY_SIZE) };
        let entries = chart.legend.iter().map(|entry| INDENT.1 + entry.1.width(KEY_SIZE));
        let legend = entries.clone().fold(title, f64::max) + 0.1;
        let height = ROW * (chart.legend.len() + 2) as f64 + if bar > 0.0 { LEAST_BAR + 2.0 * ROW } else { 0.0 };
        if chart.legend.is_empty() {
            return Self { chart, width: bar, flow: Vec::new() };
        }
        if room.width() >= NARROW && legend <= WIDEST_LEGEND * room.width() && height <= room.height() {
            return Self { chart, width: bar.max(legend), flow: Vec::new() };
        }
        let (mut flow, mut line, mut x) = (Vec::new(), 0, 0.0);
        for width in [title].into_iter().chain(entries) {
            if x > 0.0 && x + width > room.width() {
                (line, x) = (line + 1, 0.0);
            }
            flow.push((line, x));
            x += width + if width > 0.0 { GAP } else { 0.0 };
        }
        Self { chart, width: bar, flow }
    }

    /// What it takes of the chart's foot.
    pub fn height(&self) -> f64 {
        self.flow.last().map_or(0.0, |(line, _)| ROW * (line + 1) as f64)
    }

    /// `room` is as in `of`, and the panels' frames start at `top`.
    pub fn draw(&self, svg: &mut Svg, room: Area, top: f64) {
        let (chart, left, is_beside) = (self.chart, room.right - self.width, self.flow.is_empty());
        let has_title = usize::from(!chart.legend.is_empty() && !chart.legend_title.is_empty());
        let mut y = top + 3.0;
        if let Some(scale) = &chart.scale {
            let legend = if is_beside { ROW * (chart.legend.len() + has_title) as f64 } else { self.height() };
            let height = (room.bottom - top - 30.0 - legend).clamp(LEAST_BAR, 130.0);
            let left = left + INDENT.0;
            draw_bar(svg, scale, Area { left, right: left + BAR_WIDTH, top, bottom: top + height });
            y += height + ROW + 2.0;
        }
        // The title is item 0.
        let place = |item: usize| match self.flow.get(item) {
            Some((line, x)) => (room.left + x, room.bottom - self.height() + ROW * (*line as f64 + 0.6)),
            None => (left, y + ROW * (item + has_title).saturating_sub(1) as f64),
        };
        let write = |svg: &mut Svg, (x, y): (f64, f64), text: &Text| {
            svg.text((x, y), &text.within(room.right - x, KEY_SIZE), Setting::new(KEY_SIZE, Anchor::Start));
        };
        if has_title > 0 {
            write(svg, (place(0).0 + INDENT.0, place(0).1), &chart.legend_title);
        }
        for (at, Entry(symbol, text)) in chart.legend.iter().enumerate() {
            let (x, y) = place(at + 1);
            draw_symbol(svg, *symbol, (x + INDENT.0 + 6.0, y));
            write(svg, (x + INDENT.1, y), text);
        }
    }
}

fn draw_symbol(svg: &mut Svg, symbol: Symbol, (x, y): (f64, f64)) {
    match symbol {
        Symbol::Dot(colour) => svg.dot(Dot::new((x, y), colour, 2.6)),
        Symbol::Marker(shape, colour) => svg.dot(Dot { shape, ..Dot::new((x, y), colour, 2.6) }),
        Symbol::Ring(colour) => svg.dot(Dot { is_hollow: true, ..Dot::new((x, y), colour, 2.3) }),
        Symbol::Square(colour) => {
            svg.rectangle(Area { left: x - 3.3, right: x + 3.3, top: y - 3.3, bottom: y + 3.3 }, colour)
        }
        Symbol::Line(stroke) => svg.line([(x - 6.0, y), (x + 6.0, y)], stroke),
    }
}

fn draw_bar(svg: &mut Svg, scale: &Scale, bar: Area) {
    let level = |share: f64| bar.bottom - bar.height() * share;
    // Each step reaches to the top and is painted over by the next, which leaves no seams.
    for share in (0..BAR_STEPS).map(|step| f64::from(step) / f64::from(BAR_STEPS)) {
        svg.rectangle(Area { bottom: level(share), ..bar }, Colour::on_ramp(share, scale.is_diverging));
    }
    let ticks = ticks(scale);
    for (value, text) in &ticks {
        let y = level(scale.share(*value));
        svg.line([(bar.right, y), (bar.right + 2.0, y)], Stroke::new(Colour::INK, 0.5, 0.0));
        svg.text((bar.right + 3.5, y), text, Setting::new(KEY_SIZE, Anchor::Start));
    }
    let at = (bar.right + 11.0 + widest(ticks.iter().map(|tick| &tick.1)), bar.middle().1);
    svg.text(
        at,
        &scale.label.within(bar.height() + 24.0, KEY_SIZE),
        Setting::new(KEY_SIZE, Anchor::Middle).turned(90.0),
    );
}
