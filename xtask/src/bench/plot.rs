//! Draws measurements as an SVG with two logarithmic axes.

use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;

/// Told apart with any kind of colour vision.
const COLOURS: [RGBColor; 3] = [RGBColor(213, 94, 0), RGBColor(0, 114, 178), RGBColor(0, 158, 115)];

pub(super) struct Series {
    pub(super) name: String,
    pub(super) colour: usize,
    pub(super) is_faint: bool,
    pub(super) points: Vec<(f64, f64)>,
}

pub(super) fn draw(file: &Path, title: &str, [x, y]: [&str; 2], all: &[Series]) -> Result<()> {
    // Whole decades, so that each axis has labels.
    let extent = |pick: fn(&(f64, f64)) -> f64| {
        let powers = || all.iter().flat_map(|series| &series.points).map(|it| pick(it).log10());
        let (low, high) = (powers().fold(f64::MAX, f64::min), powers().fold(f64::MIN, f64::max));
        (10_f64.powf(low.floor())..10_f64.powf(high.floor() + 1.0)).log_scale()
    };
    let area = SVGBackend::new(file, (640, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(title, ("sans-serif", 22))
        .margin(12)
        .margin_right(28)
        .x_label_area_size(44)
        .y_label_area_size(60)
        .build_cartesian_2d(extent(|it| it.0), extent(|it| it.1))?;
    let plain = |value: &f64| ((value * 1000.0).round() / 1000.0).to_string();
    (chart.configure_mesh().x_desc(x).y_desc(y).label_style(("sans-serif", 15)))
        .x_label_formatter(&plain)
        .y_label_formatter(&plain)
        .light_line_style(TRANSPARENT)
        .draw()?;
    for Series { name, colour, is_faint, points } in all {
        let opacity = if *is_faint { 0.4 } else { 1.0 };
        let style = COLOURS[colour % COLOURS.len()].mix(opacity).filled().stroke_width(2);
        (chart.draw_series(LineSeries::new(points.iter().copied(), style).point_size(3))?)
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    (chart.configure_series_labels().position(SeriesLabelPosition::UpperRight))
        .label_font(("sans-serif", 15))
        .background_style(WHITE.mix(0.85))
        .draw()?;
    Ok(area.present()?)
}
