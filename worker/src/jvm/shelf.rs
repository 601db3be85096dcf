//! The layouts that a JVM has sent, each in the place that it has named. One that comes again is neither sent nor read
//! again, and keeps all that has been worked out about it.

use super::protocol::Answer;
use super::transcript::shortened;
use engine::{Layout, LayoutError, LayoutReader};
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Shelf {
    reader: LayoutReader,
    places: HashMap<usize, Arc<Layout>>,
}

impl Shelf {
    pub(super) const SIZE: usize = 128;

    /// `None` if the app is not on screen.
    pub(super) fn layout_of(&mut self, answer: &Answer, package: &str) -> Result<Option<Arc<Layout>>, LayoutError> {
        let Some(dump) = &answer.layout else {
            let unknown = || LayoutError::Malformed("the device names one that it has not sent".into());
            return answer.place.map(|place| self.places.get(&place).cloned().ok_or_else(unknown)).transpose();
        };
        let activity = shortened(answer.activity.as_deref().unwrap_or_default());
        let layout = Arc::new(self.reader.read(dump.as_bytes())?.of_package(package, activity));
        self.places.extend(answer.place.filter(|place| *place < Shelf::SIZE).map(|place| (place, layout.clone())));
        Ok(Some(layout))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn a_layout_that_comes_again_is_the_one_that_was_sent_to_its_place() {
        let mut shelf = Shelf::default();
        let mut read = |answer| shelf.layout_of(&serde_json::from_value(answer).unwrap(), "a.b");
        let dump = "<hierarchy><node class='View' package='a.b' bounds='[0,0][9,9]'/></hierarchy>";
        let sent = read(json!({ "layout": dump, "place": 3 })).unwrap().unwrap();
        assert!(Arc::ptr_eq(&sent, &read(json!({ "place": 3 })).unwrap().unwrap()));
        assert!(read(json!({ "place": 4 })).is_err());
        assert!(read(json!({})).unwrap().is_none());
    }
}
