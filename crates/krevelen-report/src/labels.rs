//! Places for labels, so that none meets another, a mark or the frame.

use crate::svg::{Area, Setting, Svg};
use crate::{Anchor, Colour, Stroke, Text};

pub(crate) const LABEL_SIZE: f64 = 6.5;
/// Half the height of a label, with its subscripts.
const HALF: f64 = 0.58 * LABEL_SIZE;
const LEADER: Stroke = Stroke::new(Colour::GREY, 0.3, 0.0);
/// A name that has no room at its point is tried on so many rings around it, in so many directions.
const RINGS: u32 = 24;
const DIRECTIONS: u32 = 16;
/// A caption shrinks to this size to fit, and is otherwise left out.
const SMALLEST_CAPTION: f64 = 4.5;

/// Names an area at its top: on one line, or a word to a line, or else turned upright in its middle.
pub(crate) fn caption(svg: &mut Svg, area: Area, name: &str) {
    let (whole, words): (Text, Vec<Text>) = (name.into(), name.split(' ').map(Text::from).collect());
    let (x, y) = area.middle();
    for size in (0..).map(|step| LABEL_SIZE - 0.5 * f64::from(step)).take_while(|size| *size >= SMALLEST_CAPTION) {
        let (setting, line) = (Setting { has_halo: true, ..Setting::new(size, Anchor::Middle) }, 1.15 * size);
        let fits = |lines: &&[Text]| {
            line * lines.len() as f64 <= area.height()
                && lines.iter().all(|text| text.width(size) + 2.0 <= area.width())
        };
        if let Some(lines) = [std::slice::from_ref(&whole), &words[..]].into_iter().find(fits) {
            for (at, text) in lines.iter().enumerate() {
                svg.text((x, area.top + 1.0 + line * (at as f64 + 0.5)), text, setting);
            }
            return;
        }
        if whole.width(size) + 2.0 <= area.height() && line <= area.width() {
            return svg.text((x, y), &whole, setting.turned(90.0));
        }
    }
}

pub(crate) struct Placer {
    frame: Area,
    taken: Vec<Area>,
}

impl Placer {
    pub fn new(frame: Area) -> Self {
        Self { frame, taken: Vec::new() }
    }

    pub fn avoid_stick(&mut self, (x, top): (f64, f64)) {
        self.taken.push(Area { left: x - 0.3, right: x + 0.3, top, bottom: self.frame.bottom });
    }

    pub fn avoid_dot(&mut self, (x, y): (f64, f64), radius: f64) {
        self.taken.push(Area { left: x - radius, right: x + radius, top: y - radius, bottom: y + radius });
    }

    /// Takes the first of some places that is free.
    fn take(&mut self, mut places: impl Iterator<Item = Area>) -> Option<Area> {
        let is_inside =
            |area: &Area| self.frame.holds((area.left, area.top)) && self.frame.holds((area.right, area.bottom));
        let found = places.find(|area| is_inside(area) && !self.taken.iter().any(|other| other.meets(area)))?;
        self.taken.push(found);
        Some(found)
    }

    /// Sets a level label at its point, or next to it. Returns whether there was room.
    pub fn beside(&mut self, svg: &mut Svg, (x, y): (f64, f64), text: &Text) -> bool {
        let half = text.width(LABEL_SIZE) / 2.0 + 0.5;
        let sides = [
            (0.0, 0.0),
            (1.0, 0.0),
            (0.0, -1.0),
            (-1.0, 0.0),
            (0.0, 1.0),
            (0.8, -0.8),
            (-0.8, -0.8),
            (0.8, 0.8),
            (-0.8, 0.8),
        ];
        let place = |(across, down): (f64, f64)| {
            let (x, y) = (x + across * (half + 3.5), y + down * (HALF + 3.5));
            Area { left: x - half, right: x + half, top: y - HALF, bottom: y + HALF }
        };
        let Some(area) = self.frame.holds((x, y)).then(|| self.take(sides.into_iter().map(place))).flatten() else {
            return false;
        };
        svg.text(area.middle(), text, Setting { has_halo: true, ..Setting::new(LABEL_SIZE, Anchor::Middle) });
        true
    }

    /// Sets a level label at the nearest free place, with a line to its point. Returns whether there was one.
    pub fn further_off(&mut self, svg: &mut Svg, (x, y): (f64, f64), text: &Text) -> bool {
        let half = text.width(LABEL_SIZE) / 2.0 + 0.5;
        let place = |ring: u32, direction: u32| {
            let (sin, cos) = (std::f64::consts::TAU * f64::from(direction) / f64::from(DIRECTIONS)).sin_cos();
            let reach = 5.0 + 4.0 * f64::from(ring);
            let (x, y) = (x + cos * (reach + half), y + sin * (reach + HALF));
            Area { left: x - half, right: x + half, top: y - HALF, bottom: y + HALF }
        };
        let places = (1..=RINGS).flat_map(|ring| (0..DIRECTIONS).map(move |direction| place(ring, direction)));
        let Some(area) = self.take(places) else { return false };
        svg.line([(x, y), (x.clamp(area.left, area.right), y.clamp(area.top, area.bottom))], LEADER);
        svg.text(area.middle(), text, Setting { has_halo: true, ..Setting::new(LABEL_SIZE, Anchor::Middle) });
        true
    }

    /// Sets an upright label above its stick, or a little aside with a line to it.
    pub fn above(&mut self, svg: &mut Svg, (x, y): (f64, f64), text: &Text) {
        let length = text.width(LABEL_SIZE);
        let aside = (1..=8).flat_map(|step| [-1.0, 1.0].map(|side| side * 2.0 * f64::from(step)));
        let shifts = [(0.0, 2.0)]
            .into_iter()
            .chain([7.0, 16.0, 30.0].into_iter().flat_map(|up| aside.clone().map(move |across| (across, up))));
        let place = |(across, up): (f64, f64)| Area {
            left: x + across - HALF,
            right: x + across + HALF,
            top: y - up - length,
            bottom: y - up,
        };
        let way = |area: &Area| Area {
            left: x.min(area.middle().0),
            right: x.max(area.middle().0),
            top: area.bottom,
            bottom: y - 1.0,
        };
        let clear: Vec<Area> =
            shifts.map(place).filter(|area| !self.taken.iter().any(|other| other.meets(&way(area)))).collect();
        let Some(area) = self.take(clear.into_iter()) else { return };
        let foot = (area.middle().0, area.bottom);
        if (foot.0 - x).abs() > 1.0 {
            svg.line([(x, y - 1.0), (foot.0, foot.1 + 1.0)], LEADER);
            self.taken.push(way(&area));
        }
        svg.text(foot, text, Setting::new(LABEL_SIZE, Anchor::Start).turned(90.0));
    }
}
