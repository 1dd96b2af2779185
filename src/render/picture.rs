//! One picture as a file.

use resvg::{tiny_skia, usvg};

use super::{StandIns, dot, svg, tikz};
use crate::automata::Budget;
use crate::diagram::Figure;
use crate::syntax::diagnostic::{Diagnostic, Fallible};

/// Pixels of a PNG to one of the drawing, as long as it stays under `MAX_PIXELS`.
const PNG_SCALE: f64 = 3.0;
const MAX_PIXELS: f64 = 4e7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PictureFormat {
    Svg,
    Png,
    /// A LaTeX document of one page.
    Tex,
    /// The `tikzpicture` alone.
    Tikz,
    Dot,
}

impl PictureFormat {
    pub fn of(extension: &str) -> Option<Self> {
        Some(match extension {
            "svg" => Self::Svg,
            "png" => Self::Png,
            "tex" => Self::Tex,
            "tikz" => Self::Tikz,
            "dot" | "gv" => Self::Dot,
            _ => return None,
        })
    }
}

pub fn render(
    figure: &Figure,
    format: PictureFormat,
    missing: &mut StandIns,
    budget: &Budget,
) -> Fallible<Vec<u8>> {
    let drawing = || figure.drawing(budget);
    Ok(match format {
        PictureFormat::Svg => svg::render(figure, drawing()?, None).into(),
        PictureFormat::Png => png(&svg::render(figure, drawing()?, Some(missing)))?,
        PictureFormat::Tex => tikz::page(&figure.graph, drawing()?, missing).into(),
        PictureFormat::Tikz => {
            (tikz::NEEDS.to_string() + &tikz::picture(&figure.graph, drawing()?, missing)).into()
        }
        PictureFormat::Dot => dot::render(figure, None, budget)?.into(),
    })
}

fn png(svg: &str) -> Fallible<Vec<u8>> {
    let failed = |cause: &dyn std::fmt::Display| {
        Diagnostic::unplaced(format!("cannot make the PNG: {cause}"))
    };
    let tree =
        usvg::Tree::from_str(svg, &usvg::Options::default()).map_err(|error| failed(&error))?;
    let (width, height) = (f64::from(tree.size().width()), f64::from(tree.size().height()));
    let scale =
        PNG_SCALE.min((MAX_PIXELS / (width * height)).sqrt()).min(30_000.0 / width.max(height));
    let pixmap =
        tiny_skia::Pixmap::new((width * scale).ceil() as u32, (height * scale).ceil() as u32);
    let mut pixmap = pixmap.ok_or_else(|| failed(&"it has no area"))?;
    pixmap.fill(tiny_skia::Color::WHITE);
    resvg::render(
        &tree,
        tiny_skia::Transform::from_scale(scale as f32, scale as f32),
        &mut pixmap.as_mut(),
    );
    pixmap.encode_png().map_err(|error| failed(&error))
}
