//! What is on screen: windows of laid-out views, and their XML and pixels.

mod canvas;
mod geometry;
pub(crate) mod paint;
pub(crate) mod xml;

use std::{borrow::Cow, sync::Arc};

pub(crate) use geometry::{Display, Point, Rect};

pub(crate) type Name = Cow<'static, str>;

/// `0xRRGGBB`.
pub(crate) type Colour = u32;

#[derive(Clone, Hash)]
pub(crate) struct Window {
    pub package: Name,
    pub root: View,
    /// Darkens what lies behind it, which then cannot be touched or dumped.
    pub modal: bool,
    /// A recorded screenshot that stands for the whole screen.
    pub photo: Option<Arc<std::path::PathBuf>>,
}

impl Window {
    pub(crate) fn new(package: impl Into<Name>, root: View) -> Self {
        Self { package: package.into(), root, modal: false, photo: None }
    }
}

#[derive(Clone, Default, Hash)]
pub(crate) struct View {
    /// Its place among its siblings, hidden ones included.
    pub index: usize,
    pub class: Name,
    /// A bare name belongs to the window's package.
    pub id: Name,
    pub text: String,
    pub hint: String,
    pub description: String,
    /// The part that is on screen.
    pub bounds: Rect,
    pub checkable: bool,
    pub checked: bool,
    pub clickable: bool,
    pub disabled: bool,
    pub editable: bool,
    pub focusable: bool,
    pub focused: bool,
    pub scrollable: bool,
    pub long_clickable: bool,
    pub password: bool,
    pub selected: bool,
    /// Lets the view's owner find out what a touch on it means.
    pub tag: usize,
    pub look: Look,
    pub children: Vec<View>,
}

/// What a screenshot shows of a view, and a dump does not.
#[derive(Clone, Copy, Default, Hash)]
pub(crate) struct Look {
    /// The bounds before clipping.
    pub frame: Rect,
    pub fill: Option<Colour>,
    pub radius: i32,
    pub ink: Colour,
    pub text_size: i32,
    pub centred: bool,
    pub art: Art,
}

#[derive(Clone, Copy, Default, Hash, PartialEq)]
pub(crate) enum Art {
    #[default]
    None,
    /// A landscape, in colours that depend on the number.
    Picture(u32),
    Glyph(char),
    Arrow,
    Menu,
    Dot,
    Switch,
    CheckBox,
    Radio,
    Underline,
}

impl View {
    /// The view that takes a touch: as on Android, the topmost and deepest one that wants it.
    pub(crate) fn hit(&self, point: Point, wants: &impl Fn(&View) -> bool) -> Option<&View> {
        if !self.bounds.contains(point) {
            return None;
        }
        self.children.iter().rev().find_map(|child| child.hit(point, wants)).or_else(|| wants(self).then_some(self))
    }

    pub(crate) fn touched(&self, point: Point) -> Option<&View> {
        self.hit(point, &|view| view.clickable || view.long_clickable)
    }

    /// This view and all below it, in preorder.
    pub(crate) fn all(&self) -> impl Iterator<Item = &View> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let view = stack.pop()?;
            stack.extend(view.children.iter().rev());
            Some(view)
        })
    }

    pub(crate) fn edit_all(&mut self, edit: &mut impl FnMut(&mut View)) {
        edit(self);
        self.children.iter_mut().for_each(|child| child.edit_all(edit));
    }

    pub(crate) fn resource_id(&self, package: &str) -> Cow<'_, str> {
        if self.id.is_empty() || self.id.contains(':') {
            Cow::Borrowed(&self.id)
        } else {
            format!("{package}:id/{}", self.id).into()
        }
    }
}
