//! What is inferred from one layout. Each part is worked out when it is first asked for, and then kept.

use super::choices::Choice;
use super::content::Content;
use super::offers::Offer;
use super::page::Page;
use super::{offers, rows};
use crate::ui::Layout;
use std::collections::HashMap;
use std::sync::OnceLock;

#[derive(Default)]
struct Inferred {
    /// For each view, the innermost row around it.
    rows: OnceLock<Vec<Option<usize>>>,
    headings: OnceLock<HashMap<usize, usize>>,
    offers: OnceLock<Vec<Offer>>,
    page: OnceLock<Page>,
    content: OnceLock<Content>,
    choices: OnceLock<Vec<Choice>>,
}

impl Layout {
    /// The innermost list row that a view lies in, or is.
    pub fn row(&self, view: usize) -> Option<usize> {
        self.memo::<Inferred>().rows.get_or_init(|| rows::innermost(self))[view]
    }

    pub(super) fn heading(&self, row: usize) -> Option<usize> {
        self.memo::<Inferred>().headings.get_or_init(|| rows::headings(self)).get(&row).copied()
    }

    pub(crate) fn offers(&self) -> &[Offer] {
        self.memo::<Inferred>().offers.get_or_init(|| offers::find(self))
    }

    pub(crate) fn page(&self) -> &Page {
        self.memo::<Inferred>().page.get_or_init(|| Page::of(self))
    }

    pub(crate) fn choices(&self) -> &[Choice] {
        self.memo::<Inferred>().choices.get_or_init(|| self.options().iter().map(|it| it.choice(self)).collect())
    }

    pub(super) fn content(&self) -> &Content {
        self.memo::<Inferred>().content.get_or_init(|| Content::of(self))
    }
}
