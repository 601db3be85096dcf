//! What an event is about, apart from the data that it happens to meet.

use crate::ui::{Event, Key, Layout, without_numbers};

impl Event {
    /// The same for an event on any row of a page.
    pub(crate) fn kind(&self, layout: &Layout) -> Key {
        let page = layout.page();
        if self.is_back(layout) {
            return page.key.text("back");
        }
        let action = page.key.text(self.action.name());
        let Some(target) = &self.target else { return action };
        let Some(row) = target.row.first().filter(|_| !page.drawer_is_open && !page.is_dialog) else {
            return action.and(self.key());
        };
        match target.caption() {
            Some(caption) if caption.contains(row) => action.text(&target.class).text(&target.resource_id),
            caption => action.and(target.view_type()).text(&without_numbers(caption.unwrap_or_default())),
        }
    }

    /// The name of the row that it is about.
    pub(crate) fn subject<'a>(&self, layout: &'a Layout) -> Option<&'a str> {
        let row = layout.row(self.receiver(layout)?.view).filter(|_| !layout.page().drawer_is_open);
        row.map(|row| layout.row_name(row))
    }
}
