//! Points, rectangles and the display, all in pixels.

pub(crate) type Point = (i32, i32);

#[derive(Clone, Copy, Default, Hash, PartialEq)]
pub(crate) struct Rect {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Rect {
    pub(crate) fn at((left, top): Point, width: i32, height: i32) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub(crate) fn around((x, y): Point, width: i32, height: i32) -> Self {
        Self::at((x - width / 2, y - height / 2), width, height)
    }

    pub(crate) fn width(self) -> i32 {
        self.right - self.left
    }

    pub(crate) fn height(self) -> i32 {
        self.bottom - self.top
    }

    pub(crate) fn centre(self) -> Point {
        (self.left.midpoint(self.right), self.top.midpoint(self.bottom))
    }

    pub(crate) fn is_empty(self) -> bool {
        self.width() <= 0 || self.height() <= 0
    }

    pub(crate) fn contains(self, (x, y): Point) -> bool {
        (self.left..self.right).contains(&x) && (self.top..self.bottom).contains(&y)
    }

    pub(crate) fn inset(self, x: i32, y: i32) -> Self {
        Self { left: self.left + x, top: self.top + y, right: self.right - x, bottom: self.bottom - y }
    }

    pub(crate) fn clip(self, to: Self) -> Self {
        Self {
            left: self.left.max(to.left),
            top: self.top.max(to.top),
            right: self.right.min(to.right),
            bottom: self.bottom.min(to.bottom),
        }
    }
}

/// The screen as it is turned now. Its short side is always 360 dp.
#[derive(Clone, Copy, Hash)]
pub(crate) struct Display {
    pub bounds: Rect,
    /// Quarter turns, 0 to 3.
    pub rotation: u32,
}

impl Display {
    pub(crate) fn new((width, height): (u32, u32), rotation: u32) -> Self {
        let (width, height) = if rotation % 2 == 1 { (height, width) } else { (width, height) };
        Self { bounds: Rect::at((0, 0), width as i32, height as i32), rotation }
    }

    pub(crate) fn pixels(self, dp: i32) -> i32 {
        dp * self.bounds.width().min(self.bounds.height()) / 360
    }

    pub(crate) fn status_bar(self) -> Rect {
        Rect { bottom: self.pixels(24), ..self.bounds }
    }

    pub(crate) fn navigation_bar(self) -> Rect {
        Rect { top: self.bounds.bottom - self.pixels(28), ..self.bounds }
    }

    pub(crate) fn keyboard(self) -> Rect {
        let bottom = self.navigation_bar().top;
        Rect { top: bottom - self.bounds.height() * 35 / 100, bottom, ..self.bounds }
    }

    /// What the bars and the keyboard leave to an app.
    pub(crate) fn content(self, keyboard: bool) -> Rect {
        let below = if keyboard { self.keyboard() } else { self.navigation_bar() };
        Rect { top: self.status_bar().bottom, bottom: below.top, ..self.bounds }
    }
}
