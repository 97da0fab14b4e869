//! Sweeps and profiles as SVG.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::axis::Axis;
use super::sweep::{MEASURES, Measure};
use super::{Profile, Sweep};
use crate::machine::Strategy;
use crate::report::text::{clipped, counted, grouped};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Axis, Axis>>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and a grey for the rest.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(150, 150, 150),
];
const INK: RGBColor = RGBColor(40, 40, 40);
const NAME_WIDTH: usize = 22;

fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

/// A white sheet with a title, and whatever `draw` puts below that.
fn sheet(title: &str, draw: impl FnOnce(Area) -> Drawn) -> String {
    let mut svg = String::new();
    let drawn = (|| {
        let area = SVGBackend::with_string(&mut svg, (960, 460)).into_drawing_area();
        area.fill(&WHITE)?;
        area.draw_text(&clipped(title, 90), &font(22), (20, 16))?;
        draw(area.margin(46, 6, 6, 10))?;
        area.present()
    })();
    drawn.expect("drawing into a string cannot fail");
    svg
}

fn chart<'a, 'b>(
    area: &'a Area<'b>,
    (x, x_name): (Axis, &str),
    (y, y_name): (Axis, &str),
    x_ticks: usize,
) -> Drawn<Chart<'a, 'b>> {
    let (x_label, y_label) = (x.label(x_name), y.label(y_name));
    let mut builder = ChartBuilder::on(area);
    let mut chart = builder
        .margin(10)
        .margin_right(24)
        .x_label_area_size(46)
        .y_label_area_size(100)
        .build_cartesian_2d(x, y)?;
    let mut mesh = chart.configure_mesh();
    mesh.x_labels(x_ticks).y_labels(8).max_light_lines(0).bold_line_style(BLACK.mix(0.1));
    mesh.x_desc(x_label).y_desc(y_label).label_style(font(15)).axis_desc_style(font(17)).draw()?;
    Ok(chart)
}

impl Sweep {
    pub fn svg(&self, program: &str) -> String {
        let name = clipped(&self.name, NAME_WIDTH);
        sheet(&format!("{program}: time and space against {name}"), |area| {
            let (legend, panels) = area.split_vertically(26);
            for (number, strategy) in Strategy::ALL.iter().enumerate() {
                let left = 116 + 110 * number as i32;
                legend.draw(&PathElement::new(
                    [(left, 12), (left + 32, 12)],
                    COLOURS[number].stroke_width(2),
                ))?;
                mark(&legend, (left + 16, 12), number, true)?;
                legend.draw_text(strategy.name(), &font(17), (left + 40, 5))?;
            }
            if self.rows.iter().flat_map(|(_, points)| points).any(|point| point.failure.is_some())
            {
                legend.draw_text("hollow marks: the run did not finish", &font(17), (460, 5))?;
            }
            let panels = panels.split_evenly((1, 2));
            panels
                .iter()
                .zip(MEASURES)
                .try_for_each(|(panel, measure)| self.panel(panel, &name, measure))
        })
    }

    fn panel(&self, area: &Area, name: &str, (quantity, count): Measure) -> Drawn {
        let mut rows: Vec<_> = self.rows.iter().collect();
        rows.sort_by_key(|(value, _)| *value);
        let x = Axis::for_values(rows.iter().map(|(value, _)| *value as f64));
        let y = Axis::for_counts(
            rows.iter().flat_map(|(_, points)| points).map(|point| count(point) as f64),
        );
        let mut chart = chart(area, (x, name), (y, quantity), 7)?;
        let (left, top) = area.get_base_pixel();
        // Lazy is drawn last, so that it is never hidden.
        for number in (0..Strategy::ALL.len()).rev() {
            let runs = || {
                rows.iter().map(|(value, points)| {
                    (
                        (*value as f64, count(&points[number]) as f64),
                        points[number].failure.is_none(),
                    )
                })
            };
            let finished = runs().filter(|(_, finished)| *finished).map(|(at, _)| at);
            chart.draw_series(LineSeries::new(finished, COLOURS[number].stroke_width(2)))?;
            for (at, finished) in runs() {
                let (x, y) = chart.backend_coord(&at);
                mark(area, (x - left, y - top), number, finished)?;
            }
        }
        Ok(())
    }
}

/// Each strategy has a shape as well as a colour.
fn mark(area: &Area, (x, y): (i32, i32), strategy: usize, is_filled: bool) -> Drawn {
    let style = ShapeStyle { color: COLOURS[strategy].into(), filled: is_filled, stroke_width: 1 };
    let triangle = [(x, y - 6), (x + 5, y + 4), (x - 5, y + 4), (x, y - 6)];
    match strategy {
        0 => area.draw(&Circle::new((x, y), 4, style)),
        1 => area.draw(&Rectangle::new([(x - 4, y - 4), (x + 4, y + 4)], style)),
        _ if is_filled => area.draw(&Polygon::new(triangle, style)),
        _ => area.draw(&PathElement::new(triangle, style)),
    }
}

impl Profile {
    pub fn svg(&self, program: &str) -> String {
        let mut named: Vec<usize> = (0..self.accounts.len())
            .filter(|&account| self.accounts[account].peak_live > 0)
            .collect();
        named.sort_by_key(|&account| std::cmp::Reverse(self.accounts[account].peak_live));
        let has_others = named.len() >= COLOURS.len();
        named.truncate(COLOURS.len() - 1);
        // The cells of the first `layers` layers together, at each sample.
        let outline = |layers: usize| {
            let within = |account| layers > named.len() || named[..layers].contains(&account);
            let height = |live: &[(usize, u64)]| {
                live.iter()
                    .filter(|(account, _)| within(*account))
                    .map(|(_, cells)| *cells as f64)
                    .sum()
            };
            self.samples
                .iter()
                .map(|sample| (sample.steps as f64, height(&sample.live)))
                .collect::<Vec<(f64, f64)>>()
        };
        let layers = named.len() + usize::from(has_others);
        let steps = self.run.counts.steps();
        let ending = self
            .run
            .failure
            .as_ref()
            .map_or(String::new(), |failure| format!(", ended by {}", failure.kind.name()));
        sheet(
            &format!(
                "{program}: live cells over {} ({}{ending})",
                counted(steps, "step"),
                self.run.strategy.name()
            ),
            |area| {
                let (plot, legend) = area.split_horizontally(720);
                let peak = outline(layers).iter().fold(0.0, |peak, &(_, cells)| cells.max(peak));
                let mut chart = chart(
                    &plot,
                    (Axis::from_zero(steps as f64), "steps"),
                    (Axis::from_zero(peak), "live cells"),
                    6,
                )?;
                legend.draw_text("made by", &font(17), (0, 10))?;
                for layer in (0..layers).rev() {
                    chart.draw_series(AreaSeries::new(outline(layer + 1), 0.0, COLOURS[layer]))?;
                    let top = 40 + 44 * (layers - 1 - layer) as i32;
                    legend.draw(&Rectangle::new(
                        [(0, top), (14, top + 14)],
                        COLOURS[layer].filled(),
                    ))?;
                    let account = named.get(layer).map(|&account| &self.accounts[account]);
                    let name = account
                        .map_or("others".into(), |account| clipped(&account.name, NAME_WIDTH));
                    legend.draw_text(&name, &font(17), (22, top + 1))?;
                    if let Some(account) = account {
                        legend.draw_text(
                            &format!("peak {}", grouped(account.peak_live)),
                            &font(15),
                            (22, top + 19),
                        )?;
                    }
                }
                Ok(())
            },
        )
    }
}
