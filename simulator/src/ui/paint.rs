//! Windows as a screenshot.

pub(crate) use super::canvas::advance;
use super::{
    Art, Colour, Display, Rect, View, Window,
    canvas::{Canvas, mix},
};

pub(crate) const PRIMARY: Colour = 0x3f51b5;
pub(crate) const PRIMARY_DARK: Colour = 0x303f9f;
pub(crate) const BACKGROUND: Colour = 0xeff1f7;
pub(crate) const WHITE: Colour = 0xffffff;
pub(crate) const INK: Colour = 0x1b1b1f;
pub(crate) const FAINT: Colour = 0x6b6f7b;
const HUES: [Colour; 6] = [0xe5604d, 0x26a69a, 0x5c6bc0, 0xf5a623, 0xab47bc, 0x66a83f];

/// A PNG of the windows, which are given bottom first.
pub(crate) fn screenshot(windows: &[Window], display: Display) -> Vec<u8> {
    if let Some(photo) = windows.iter().find_map(|window| std::fs::read(&**window.photo.as_ref()?).ok()) {
        return photo;
    }
    let mut canvas = Canvas::new(display.bounds, BACKGROUND);
    for window in windows {
        if window.modal {
            canvas.darken();
        }
        for view in window.root.all() {
            canvas.clip = view.bounds;
            if let Some(fill) = view.look.fill {
                canvas.fill(view.look.frame, view.look.radius, fill);
            }
            let rest = paint_art(&mut canvas, view, display);
            paint_text(&mut canvas, view, rest);
        }
    }
    canvas.png()
}

/// Breaks text at spaces into lines of at most `columns` letters.
pub(crate) fn wrap(text: &str, columns: i32) -> Vec<&str> {
    let mut lines = Vec::new();
    for mut rest in text.split('\n') {
        while let Some((limit, letter)) = rest.char_indices().nth(columns.max(1) as usize) {
            let end =
                if letter == ' ' { limit } else { rest[..limit].rfind(' ').filter(|at| *at > 0).unwrap_or(limit) };
            lines.push(&rest[..end]);
            rest = rest[end..].trim_start();
        }
        lines.push(rest);
    }
    lines
}

fn paint_text(canvas: &mut Canvas, view: &View, frame: Rect) {
    let size = view.look.text_size;
    if view.text.is_empty() || size == 0 {
        return;
    }
    let ink = if view.disabled { mix(view.look.ink, BACKGROUND, 4) } else { view.look.ink };
    let mut lines = wrap(&view.text, frame.width() / advance(size));
    lines.truncate((frame.height() / size).max(1) as usize);
    let top = frame.centre().1 - size * lines.len() as i32 / 2;
    for (row, line) in (0..).zip(lines) {
        let width = advance(size) * line.chars().count() as i32;
        let left = if view.look.centred { frame.centre().0 - width / 2 } else { frame.left };
        for (column, letter) in (0..).zip(line.chars()) {
            canvas.letter(letter, (left + column * advance(size), top + row * size), size, ink);
        }
    }
}

/// Returns the room that is left for text.
fn paint_art(canvas: &mut Canvas, view: &View, display: Display) -> Rect {
    let dp = |dp| display.pixels(dp);
    let frame = view.look.frame;
    let ink = view.look.ink;
    let (x, y) = frame.centre();
    let state = if view.checked || view.focused || view.selected { PRIMARY } else { FAINT };
    match view.look.art {
        Art::None => {}
        Art::Picture(number) => paint_landscape(canvas, frame, HUES[number as usize % HUES.len()]),
        Art::Glyph(letter) => canvas.letter(letter, (x - advance(dp(28)) / 2, y - dp(15)), dp(28), ink),
        Art::Arrow => {
            for end in [(x + dp(8), y), (x, y - dp(7)), (x, y + dp(7))] {
                canvas.line((x - dp(7), y), end, dp(2), ink);
            }
        }
        Art::Menu => {
            for offset in [-dp(6), 0, dp(6)] {
                canvas.fill(Rect::around((x, y + offset), dp(18), dp(2)), 0, ink);
            }
        }
        Art::Dot => canvas.fill(Rect::around((x, y), dp(12), dp(12)), dp(6), ink),
        Art::Underline if view.editable || view.selected => {
            canvas.fill(Rect { top: frame.bottom - dp(2), ..frame }, 0, state)
        }
        Art::Underline => {}
        Art::Switch => {
            let x = frame.right - dp(24);
            canvas.fill(Rect::around((x, y), dp(34), dp(14)), dp(7), mix(state, WHITE, 4));
            canvas.fill(
                Rect::around((x + if view.checked { dp(9) } else { -dp(9) }, y), dp(20), dp(20)),
                dp(10),
                state,
            );
        }
        art @ (Art::CheckBox | Art::Radio) => {
            let mark = Rect::around((frame.left + dp(14), y), dp(20), dp(20));
            let radius = if art == Art::Radio { dp(10) } else { dp(2) };
            canvas.fill(mark, radius, state);
            canvas.fill(mark.inset(dp(2), dp(2)), radius, WHITE);
            if view.checked {
                canvas.fill(mark.inset(dp(5), dp(5)), radius, state);
            }
            return Rect { left: frame.left + dp(36), ..frame };
        }
    }
    frame
}

fn paint_landscape(canvas: &mut Canvas, frame: Rect, hue: Colour) {
    let width = frame.width();
    let height = frame.height();
    canvas.fill(frame, 0, mix(hue, WHITE, 5));
    canvas.fill(
        Rect::around((frame.left + width * 3 / 4, frame.top + height / 4), height / 4, height / 4),
        height,
        WHITE,
    );
    for (peak, summit, colour) in [(width * 2 / 3, height / 2, mix(hue, WHITE, 2)), (width / 3, height / 3, hue)] {
        for depth in 0..height - summit {
            canvas.fill(Rect::at((frame.left + peak - depth, frame.top + summit + depth), 2 * depth, 1), 0, colour);
        }
    }
}
