//! One panel: its axes, and its marks between them.

use crate::axis::Ruler;
use crate::labels::{LABEL_SIZE, Placer, caption};
use crate::svg::{Area, Setting, Svg};
use crate::text::SIZE;
use crate::{Anchor, Colour, Dot, Mark, Panel, Stroke};

const FRAME: Stroke = Stroke::new(Colour::INK, 0.6, 0.0);
const TICK: f64 = 3.0;
/// Room for one line of text.
const LINE: f64 = SIZE + 5.0;
/// The name of a category is shortened past this, in points.
const LONGEST_CATEGORY: f64 = 100.0;

/// The room around a panel's frame, in points.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Margins {
    pub left: f64,
    pub top: f64,
    right: f64,
    pub bottom: f64,
}

fn widest_tick(ruler: &Ruler) -> f64 {
    ruler.ticks.iter().map(|tick| tick.1.width(SIZE)).fold(0.0, f64::max).min(LONGEST_CATEGORY)
}

/// Whether the names under the x axis are too wide to stand side by side.
fn is_crowded(ruler: &Ruler, width: f64) -> bool {
    (widest_tick(ruler) + 3.0) * ruler.ticks.len() as f64 > width * 1.1
}

impl Margins {
    pub fn of(panel: &Panel, width: f64, height: f64) -> Self {
        let top = if panel.title.is_empty() && panel.x.spans.is_empty() { 5.0 } else { LINE + 1.0 };
        if panel.is_bare {
            return Self { top, ..Self::default() };
        }
        let (x, y) = rulers(panel, width - 50.0, height - 40.0);
        let is_upright = !panel.x.categories.is_empty() && is_crowded(&x, width - 70.0);
        let names = if is_upright { widest_tick(&x).min(0.4 * height) + 3.0 } else { LINE - 2.0 };
        let right = if panel.x.categories.is_empty() { (widest_tick(&x) / 2.0).max(7.0) } else { 7.0 };
        Self { left: LINE + widest_tick(&y) + TICK + 4.0, top, right, bottom: LINE + names + TICK }
    }

    pub fn widest(self, other: Self) -> Self {
        let (left, right) = (self.left.max(other.left), self.right.max(other.right));
        Self { left, right, top: self.top.max(other.top), bottom: self.bottom.max(other.bottom) }
    }
}

fn rulers(panel: &Panel, width: f64, height: f64) -> (Ruler, Ruler) {
    let is_within = |x: f64| panel.x.ends.0.is_none_or(|low| x >= low) && panel.x.ends.1.is_none_or(|high| x <= high);
    let mut points: Vec<(f64, f64)> = Vec::new();
    let mut headroom = Vec::new();
    for mark in &panel.marks {
        match mark {
            Mark::Dots(dots) | Mark::Sticks(dots) => points.extend(dots.iter().map(|dot| dot.at)),
            Mark::Span(corners) => points.extend(corners),
            Mark::Bars(bars) => points.extend(bars.iter().flat_map(|bar| [(bar.x.0, bar.y.0), (bar.x.1, bar.y.1)])),
            Mark::StickLabels(labels) => headroom.extend(
                labels.iter().map(|label| label.at.1 / (1.0 - (label.text.width(LABEL_SIZE) + 6.0) / height).max(0.3)),
            ),
            _ => {}
        }
    }
    points.retain(|point| is_within(point.0) && point.0.is_finite() && point.1.is_finite());
    let span = |values: &mut dyn Iterator<Item = f64>| {
        values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    };
    let mut extents =
        [span(&mut points.iter().map(|point| point.0)), span(&mut points.iter().map(|point| point.1).chain(headroom))];
    let lengths = [width.max(10.0), height.max(10.0)];
    if let ([Some(x), Some(y)], true) = (extents, panel.y.has_unit_across) {
        let unit = ((x.1 - x.0) / lengths[0]).max((y.1 - y.0) / lengths[1]);
        let widened = |(low, high): (f64, f64), length: f64| {
            ((low + high - unit * length) / 2.0, (low + high + unit * length) / 2.0)
        };
        extents = [Some(widened(x, lengths[0])), Some(widened(y, lengths[1]))];
    }
    (panel.x.ruler(extents[0], lengths[0], true), panel.y.ruler(extents[1], lengths[1], false))
}

/// Where data lie on the page.
struct Frame {
    area: Area,
    x: Ruler,
    y: Ruler,
}

impl Frame {
    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let share = |value: f64, (low, high): (f64, f64)| ((value - low) / (high - low)).clamp(-1e3, 1e3);
        (
            self.area.left + self.area.width() * share(x, self.x.range),
            self.area.bottom - self.area.height() * share(y, self.y.range),
        )
    }
}

/// Returns how many names found no place.
pub(crate) fn draw(svg: &mut Svg, panel: &Panel, margins: Margins, cell: Area, name: &str) -> usize {
    let (left, top) = (cell.left + margins.left, cell.top + margins.top);
    let mut area = Area {
        left,
        top,
        right: (cell.right - margins.right).max(left + 5.0),
        bottom: (cell.bottom - margins.bottom).max(top + 5.0),
    };
    let (x, y) = rulers(panel, area.width(), area.height());
    if panel.is_bare {
        let (across, up, (middle_x, middle_y)) = (x.range.1 - x.range.0, y.range.1 - y.range.0, area.middle());
        let scale = (area.width() / across).min(area.height() / up) / 2.0;
        area = Area {
            left: middle_x - scale * across,
            right: middle_x + scale * across,
            top: middle_y - scale * up,
            bottom: middle_y + scale * up,
        };
    }
    let frame = Frame { area, x, y };
    // A title that is too long for the frame may reach over the axis.
    let start = left.min(cell.right - panel.title.width(SIZE) - 2.0).max(cell.left);
    svg.text(
        (start, cell.top + LINE / 2.0),
        &panel.title.within(cell.right - start, SIZE),
        Setting::new(SIZE, Anchor::Start),
    );
    svg.define_clip(name, area);
    for mark in &panel.marks {
        match mark {
            // A dot on the frame stays whole.
            Mark::Dots(_) => draw_mark(svg, mark, &frame),
            Mark::Sticks(_) | Mark::Bars(_) | Mark::Line(..) => svg.clipped(name, |svg| draw_mark(svg, mark, &frame)),
            _ => {}
        }
    }
    let unplaced = draw_texts(svg, panel, &frame);
    if let Some(message) = &panel.message {
        let setting = Setting { has_halo: true, ..Setting::new(SIZE, Anchor::Middle) };
        svg.text(area.middle(), &crate::Text::from(message).within(area.width(), SIZE), setting);
    }
    if !panel.is_bare {
        draw_axes(svg, panel, &frame, cell);
    }
    unplaced
}

fn draw_axes(svg: &mut Svg, panel: &Panel, frame: &Frame, cell: Area) {
    let Area { left, top, right, bottom } = frame.area;
    svg.line([(left, top), (left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)], FRAME);
    let is_upright = !panel.x.categories.is_empty() && cell.bottom - bottom > 2.0 * LINE + TICK;
    for (value, text) in frame.x.ticks.iter().filter(|tick| !tick.1.is_empty()) {
        let x = frame.place((*value, 0.0)).0;
        svg.line([(x, bottom), (x, bottom + TICK)], FRAME);
        if is_upright {
            let text = text.within(cell.bottom - bottom - LINE - TICK - 2.9, SIZE);
            svg.text((x, bottom + TICK + 2.0), &text, Setting::new(SIZE, Anchor::End).turned(90.0));
        } else {
            svg.text((x, bottom + TICK + 5.5), text, Setting::new(SIZE, Anchor::Middle));
        }
    }
    for (value, text) in &frame.y.ticks {
        let y = frame.place((0.0, *value)).1;
        svg.line([(left - TICK, y), (left, y)], FRAME);
        svg.text((left - TICK - 2.0, y), &text.within(LONGEST_CATEGORY, SIZE), Setting::new(SIZE, Anchor::End));
    }
    for ((from, to), name) in &panel.x.spans {
        let [from, to] = [from, to].map(|end| frame.place((*end, 0.0)).0.clamp(left, right));
        svg.line([(from, top - 3.0), (to, top - 3.0)], Stroke::new(Colour::INK, 1.0, 0.0));
        svg.text(
            ((from + to) / 2.0, top - 8.5),
            &name.within(to - from + 1.0, SIZE),
            Setting::new(SIZE, Anchor::Middle),
        );
    }
    let ((x, y), setting) = (frame.area.middle(), Setting::new(SIZE, Anchor::Middle));
    svg.text((x, cell.bottom - LINE / 2.0), &panel.x.label.within(frame.area.width() + 14.0, SIZE), setting);
    svg.text(
        (cell.left + LINE / 2.0 - 1.0, y),
        &panel.y.label.within(2.0 * (y - cell.top).min(cell.bottom - y) + 4.0, SIZE),
        setting.turned(90.0),
    );
}

fn draw_mark(svg: &mut Svg, mark: &Mark, frame: &Frame) {
    match mark {
        Mark::Dots(dots) => {
            let placed = dots.iter().map(|dot| Dot { at: frame.place(dot.at), ..*dot });
            placed.filter(|dot| frame.area.holds(dot.at)).for_each(|dot| svg.dot(dot));
        }
        Mark::Sticks(dots) => {
            for dot in dots.iter().filter(|dot| (frame.x.range.0..=frame.x.range.1).contains(&dot.at.0)) {
                svg.line(
                    [frame.place((dot.at.0, 0.0)), frame.place(dot.at)],
                    Stroke::new(dot.colour, 2.0 * dot.radius, 0.0),
                );
            }
        }
        Mark::Bars(bars) => {
            for bar in bars {
                let ((left, bottom), (right, top)) = (frame.place((bar.x.0, bar.y.0)), frame.place((bar.x.1, bar.y.1)));
                svg.rectangle(Area { left, top, right, bottom }, bar.colour);
            }
        }
        Mark::Line(points, stroke) => svg.line(points.iter().map(|point| frame.place(*point)), *stroke),
        Mark::Span(_)
        | Mark::Labels(_)
        | Mark::Names(_)
        | Mark::StickLabels(_)
        | Mark::Caption(..)
        | Mark::Note(..) => {}
    }
}

fn draw_texts(svg: &mut Svg, panel: &Panel, frame: &Frame) -> usize {
    let (mut placer, mut unplaced) = (Placer::new(frame.area), 0);
    for mark in &panel.marks {
        match mark {
            Mark::Sticks(dots) => dots.iter().for_each(|dot| placer.avoid_stick(frame.place(dot.at))),
            Mark::Dots(dots) if dots.len() < 1000 => {
                dots.iter().for_each(|dot| placer.avoid_dot(frame.place(dot.at), dot.radius))
            }
            _ => {}
        }
    }
    for mark in &panel.marks {
        match mark {
            Mark::Labels(labels) => {
                labels.iter().for_each(|label| _ = placer.beside(svg, frame.place(label.at), &label.text))
            }
            Mark::Names(labels) => {
                let shown = labels.iter().map(|label| (frame.place(label.at), &label.text));
                let mut waiting: Vec<_> = shown.filter(|(at, _)| frame.area.holds(*at)).collect();
                waiting.retain(|(at, text)| !placer.beside(svg, *at, text));
                waiting.retain(|(at, text)| !placer.further_off(svg, *at, text));
                unplaced += waiting.len();
            }
            Mark::StickLabels(labels) => {
                labels.iter().for_each(|label| placer.above(svg, frame.place(label.at), &label.text))
            }
            Mark::Caption(corners, name) => {
                let [(left, bottom), (right, top)] = corners.map(|corner| frame.place(corner));
                caption(svg, Area { left, top, right, bottom }.within(&frame.area), name);
            }
            Mark::Note(label, anchor, (across, up)) => {
                let (x, y) = frame.place(label.at);
                svg.text((x + across, y - up), &label.text, Setting::new(SIZE, *anchor));
            }
            _ => {}
        }
    }
    unplaced
}
