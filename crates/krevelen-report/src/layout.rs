//! A chart on its page: the title above, the key at the right or below, and the panels in a grid.

use crate::key::Key;
use crate::panel::{self, Margins};
use crate::svg::{Area, POINTS_PER_MM, Setting, Svg};
use crate::text::SIZE;
use crate::{Anchor, Chart, Mark};

const EDGE: f64 = 4.0;
/// In a narrow chart, a panel keeps this width in mm: one of up to three, and one of more.
const NARROWEST_PANEL: [f64; 2] = [48.0, 34.0];
/// It keeps this height too, if it had it: alone in its row, and beside others.
const LOWEST_PANEL: [f64; 2] = [66.0, 46.0];
/// The radius in points past which a dot does not grow.
const LARGE_DOT: f64 = 2.4;

impl Chart {
    /// Gives a chart that has none the usual grid and size for its panels.
    fn settle_size(&mut self) {
        if self.columns == 0 {
            self.columns = if matches!(self.panels.len(), 2 | 4) { 2 } else { self.panels.len().clamp(1, 3) };
        }
        let rows = self.panels.len().div_ceil(self.columns).max(1) as f64;
        self.size_mm = match self.columns {
            _ if self.size_mm.0 > 0.0 => self.size_mm,
            1 => (120.0, 85.0),
            2 => (180.0, 75.0 * rows),
            _ => (180.0, 56.0 * rows),
        };
    }

    /// This at another size in mm. Text does not shrink, so a narrow chart gets fewer panels in a row, and is not
    /// flattened in proportion.
    pub fn resized(mut self, width: Option<f64>, height: Option<f64>) -> Self {
        self.settle_size();
        let height = height.or(self.keeps_height.then_some(self.size_mm.1));
        let rows = |columns: usize| self.panels.len().div_ceil(columns).max(1) as f64;
        let (usual, mut columns) = (self.size_mm, self.columns.clamp(1, self.panels.len().max(1)));
        let (width, row_height) = (width.unwrap_or(usual.0), usual.1 / rows(columns));
        let room = Area { left: EDGE, top: 0.0, right: width * POINTS_PER_MM - EDGE, bottom: usual.1 * POINTS_PER_MM };
        let key = Key::of(&self, room);
        let usual_columns = columns;
        if width < usual.0 && height.is_none() {
            let fitting = (width - key.width / POINTS_PER_MM) / NARROWEST_PANEL[usize::from(self.panels.len() > 3)];
            columns = columns.min(fitting as usize).max(1);
        }
        let scale = (width / columns as f64) / (usual.0 / usual_columns as f64);
        let lowest = LOWEST_PANEL[usize::from(columns > 1)].min(row_height);
        let row_height = (row_height * if columns < usual_columns { scale.min(1.0) } else { scale }).max(lowest);
        let fitted = (row_height * rows(columns) + key.height() / POINTS_PER_MM).round();
        if width > usual.0 {
            self.enlarge_dots(scale);
        }
        (self.columns, self.size_mm) = (columns, (width, height.unwrap_or(fitted)));
        self
    }

    /// The small dots of a crowd grow with their panel, or the crowd would fade.
    fn enlarge_dots(&mut self, scale: f64) {
        for mark in self.panels.iter_mut().flat_map(|panel| &mut panel.marks) {
            let Mark::Dots(dots) = mark else { continue };
            dots.iter_mut().for_each(|dot| dot.radius = (dot.radius * scale).min(dot.radius.max(LARGE_DOT)));
        }
    }

    /// How many of the labels that must be shown find no place.
    pub fn unplaced_names(&self) -> usize {
        let has_names = self.panels.iter().flat_map(|panel| &panel.marks).any(|mark| matches!(mark, Mark::Names(_)));
        if has_names { self.draw(Svg::new(self.size_mm, false), "").1 } else { 0 }
    }

    /// The chart as SVG, with its font inside.
    pub fn to_svg(&self) -> String {
        self.draw(Svg::new(self.size_mm, true), "").0
    }

    /// The chart as SVG within a page, where `name` keeps it apart from the others.
    pub fn to_inline_svg(&self, name: &str) -> String {
        self.draw(Svg::new(self.size_mm, false), name).0
    }

    /// The SVG, and the number of names that found no place.
    fn draw(&self, mut svg: Svg, name: &str) -> (String, usize) {
        let (width, height) = (self.size_mm.0 * POINTS_PER_MM, self.size_mm.1 * POINTS_PER_MM);
        let mut free = Area { left: EDGE, top: EDGE, right: width - EDGE, bottom: height - EDGE };
        if !self.title.is_empty() {
            let size = SIZE + 1.0;
            svg.text(
                (width / 2.0, free.top + 5.0),
                &self.title.within(free.width(), size),
                Setting::new(size, Anchor::Middle),
            );
            free.top += 14.0;
        }
        let (key, mut unplaced) = (Key::of(self, free), 0);
        let grid = Area { right: free.right - key.width, bottom: free.bottom - key.height(), ..free };
        let columns = self.columns.clamp(1, self.panels.len().max(1));
        let (across, down) =
            (grid.width() / columns as f64, grid.height() / self.panels.len().div_ceil(columns).max(1) as f64);
        // All panels get the widest margins that any needs, so that their axes line up.
        let margins =
            self.panels.iter().map(|one| Margins::of(one, across, down)).fold(Margins::default(), Margins::widest);
        for (at, one) in self.panels.iter().enumerate() {
            let (left, top) = (grid.left + across * (at % columns) as f64, grid.top + down * (at / columns) as f64);
            let cell = Area { left, top, right: left + across, bottom: top + down };
            // Figures that share a page, as in a notebook, share a name only where they share the shape too.
            unplaced += panel::draw(
                &mut svg,
                one,
                margins,
                cell,
                &format!(
                    "clip{name}-{width:.0}-{height:.0}-{:.0}-{:.0}-{:.0}-{at}",
                    across - margins.left,
                    down - margins.bottom,
                    top + margins.top
                ),
            );
        }
        key.draw(&mut svg, free, free.top + margins.top);
        (svg.finish(), unplaced)
    }
}
