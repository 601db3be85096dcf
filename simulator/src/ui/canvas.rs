//! A bitmap with a palette, which is a third as much to fill and to compress as one in true colour.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};

use super::{Colour, Point, Rect};

pub(crate) struct Canvas {
    bounds: Rect,
    pixels: Vec<u8>,
    palette: Vec<Colour>,
    /// Nothing is drawn outside this.
    pub clip: Rect,
}

/// The width of a letter of the given height.
pub(crate) fn advance(size: i32) -> i32 {
    (size * 11 / 24).max(1)
}

/// Goes `eighths` of the way from one colour to another.
pub(crate) fn mix(from: Colour, to: Colour, eighths: u32) -> Colour {
    let channel = |shift: u32| (((from >> shift & 255) * (8 - eighths) + (to >> shift & 255) * eighths) / 8) << shift;
    channel(16) | channel(8) | channel(0)
}

impl Canvas {
    pub(crate) fn new(bounds: Rect, background: Colour) -> Self {
        Self {
            bounds,
            pixels: vec![0; (bounds.width() * bounds.height()) as usize],
            palette: vec![background],
            clip: bounds,
        }
    }

    pub(crate) fn darken(&mut self) {
        self.palette.iter_mut().for_each(|colour| *colour = mix(*colour, 0, 3));
    }

    pub(crate) fn fill(&mut self, rect: Rect, radius: i32, colour: Colour) {
        let index = self.index(colour);
        let radius = radius.min(rect.width() / 2).min(rect.height() / 2);
        let visible = rect.clip(self.clip).clip(self.bounds);
        for y in visible.top..visible.bottom {
            let rise = (rect.top + radius - y).max(y + 1 + radius - rect.bottom).max(0);
            let inset = radius - (radius * radius - rise * (rise - 1)).max(0).isqrt();
            let left = visible.left.max(rect.left + inset);
            let right = visible.right.min(rect.right - inset);
            if left < right {
                let row = y * self.bounds.width();
                self.pixels[(row + left) as usize..(row + right) as usize].fill(index);
            }
        }
    }

    pub(crate) fn line(&mut self, from: Point, to: Point, width: i32, colour: Colour) {
        let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()).max(1);
        for step in 0..=steps {
            let point = (from.0 + (to.0 - from.0) * step / steps, from.1 + (to.1 - from.1) * step / steps);
            self.fill(Rect::around(point, width, width), 0, colour);
        }
    }

    pub(crate) fn letter(&mut self, letter: char, corner: Point, size: i32, colour: Colour) {
        let height = match size {
            ..=21 => RasterHeight::Size20,
            22..=27 => RasterHeight::Size24,
            _ => RasterHeight::Size32,
        };
        let raster = |letter| get_raster(letter, FontWeight::Regular, height);
        let Some(glyph) = raster(letter).or_else(|| raster('?')) else { return };
        let cell = Rect::at(corner, advance(size), size);
        let visible = cell.clip(self.clip).clip(self.bounds);
        for y in visible.top..visible.bottom {
            let row = glyph.raster()[(y - cell.top) as usize * glyph.height() / size as usize];
            for x in visible.left..visible.right {
                let eighths =
                    (u32::from(row[(x - cell.left) as usize * row.len() / cell.width() as usize]) + 32) / 64 * 2;
                if eighths > 0 {
                    let at = (y * self.bounds.width() + x) as usize;
                    self.pixels[at] = self.index(mix(self.palette[usize::from(self.pixels[at])], colour, eighths));
                }
            }
        }
    }

    pub(crate) fn png(&self) -> Vec<u8> {
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, self.bounds.width() as u32, self.bounds.height() as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(
            self.palette.iter().flat_map(|colour| colour.to_be_bytes().into_iter().skip(1)).collect::<Vec<_>>(),
        );
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Up);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&self.pixels))
            .expect("the pixels fit the size, and memory takes any write");
        png
    }

    fn index(&mut self, colour: Colour) -> u8 {
        if let Some(index) = self.palette.iter().rposition(|known| *known == colour) {
            return index as u8;
        }
        if self.palette.len() < 256 {
            self.palette.push(colour);
            return (self.palette.len() - 1) as u8;
        }
        let distance = |other: Colour| -> u32 {
            other.to_be_bytes().iter().zip(colour.to_be_bytes()).map(|(a, b)| u32::from(a.abs_diff(b))).sum()
        };
        (0..=255).min_by_key(|index| distance(self.palette[usize::from(*index)])).unwrap_or(0)
    }
}
