//! What sets points apart beside their colour: a shape for each value of a column, and a hull around each colour.

use krevelen_report::{Colour, Dot, Entry, Mark, Shape, Stroke, Symbol};

use super::colouring::name;
use super::foreign::word;
use super::selection::Selection;
use crate::error::{Error, Result};

/// The shape of each row of each selection, and the legend.
pub(super) fn shapes(selections: &[&Selection], by: &str) -> Result<(Vec<Vec<Shape>>, Vec<Entry>)> {
    let columns = selections.iter().map(|one| one.data.column(by).map_err(|error| error.about("--shape")));
    let columns = columns.collect::<Result<Vec<_>>>()?;
    let words = |(one, column): (&&Selection, _)| one.rows.iter().map(|row| word(column, *row)).collect::<Vec<_>>();
    let mut values: Vec<String> = selections.iter().zip(&columns).flat_map(words).collect();
    let number = |value: &String| value.parse().unwrap_or(0.0f64);
    values.sort_by(|a, b| number(a).total_cmp(&number(b)).then(a.cmp(b)));
    values.dedup();
    if values.len() > Shape::ALL.len() {
        let (count, most) = (values.len(), Shape::ALL.len());
        return Err(Error::Usage(format!(
            "--shape: {by} has {count} values, and there are {most} shapes; try --colour"
        )));
    }
    let shape = |value: String| Shape::ALL[values.iter().position(|own| *own == value).unwrap_or(0)];
    let of_rows = columns.iter().map(|column| (0..column.rows()).map(|row| shape(word(column, row))).collect());
    let entry = |(value, shape): (&String, Shape)| {
        Entry(Symbol::Marker(shape, Colour::GREY), super::colouring::label(by).then(" ").join(&name(by, value)))
    };
    Ok((of_rows.collect(), values.iter().zip(Shape::ALL).map(entry).collect()))
}

/// The convex hull of some points as a closed line, by Andrew's monotone chain.
fn hull(mut points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let half = |points: &mut dyn Iterator<Item = &(f64, f64)>| {
        let mut chain: Vec<(f64, f64)> = Vec::new();
        for point in points {
            while let [.., a, b] = chain[..]
                && (b.0 - a.0) * (point.1 - a.1) <= (b.1 - a.1) * (point.0 - a.0)
            {
                chain.pop();
            }
            chain.push(*point);
        }
        chain
    };
    [half(&mut points.iter()), half(&mut points.iter().rev()).split_off(1)].concat()
}

/// A line around the dots of each colour.
pub(super) fn hulls(dots: &[Dot]) -> Vec<Mark> {
    let mut colours: Vec<Colour> = Vec::new();
    dots.iter().for_each(|dot| colours.extend((!colours.contains(&dot.colour)).then_some(dot.colour)));
    let around = |colour: Colour| {
        let own = dots.iter().filter(|dot| dot.colour == colour).map(|dot| dot.at);
        Mark::Line(hull(own.collect()), Stroke::new(colour, 0.7, 0.0))
    };
    colours.into_iter().filter(|colour| *colour != Colour::FAINT).map(around).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_hull_leaves_out_the_inner_points() {
        let points = vec![(1.0, 1.0), (0.0, 2.0), (2.0, 0.0), (0.0, 0.0), (2.0, 2.0), (1.0, 0.0)];
        assert_eq!(super::hull(points), [(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0), (0.0, 0.0)]);
    }
}
