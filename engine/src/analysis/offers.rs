//! What a person could do on a layout, and where the finger would go.

use super::rows::is_list;
use crate::ui::{Action, Direction, Event, Flags, Layout, Point, Rect, Target, View, has_a_token};

/// No screen that a person can use comes near this; it bounds the work on one that is absurd.
const MAX_RECEIVERS: usize = 2_000;

#[derive(Debug)]
pub(crate) struct Offer {
    pub view: usize,
    /// Typing is offered with no text.
    pub action: Action,
    pub point: Point,
}

impl Offer {
    pub(crate) fn event(&self, layout: &Layout) -> Event {
        Event { action: self.action.clone(), target: Some(Target::of(layout, self.view)) }
    }
}

pub(crate) fn find(layout: &Layout) -> Vec<Offer> {
    let receivers: Vec<(usize, Flags)> = (0..layout.views().len())
        .map(|view| (view, abilities(layout, view)))
        .filter(|&(view, abilities)| !abilities.is_empty() && is_exposed(layout, view))
        .take(MAX_RECEIVERS)
        .collect();
    let mut offers = Vec::new();
    // An avoided view offers nothing, and still takes the touches that would land on it.
    for (position, &(view, abilities)) in
        receivers.iter().enumerate().filter(|(_, it)| !layout[it.0].is(Flags::AVOIDED))
    {
        let bounds = layout.visible_bounds(view);
        let mut offer = |action, point| offers.push(Offer { view, action, point });
        // What comes later in preorder is drawn on top, and takes the touch.
        let touchable =
            receivers[position + 1..].iter().filter(|(_, abilities)| abilities.intersects(Flags::TOUCHABLE));
        let later_windows = layout.windows().filter(|&window| window > view);
        let covers = touchable.map(|&(view, _)| view).chain(later_windows).map(|view| layout[view].bounds);
        if let Some(point) = free_point(bounds, covers) {
            if abilities.contains(Flags::EDITABLE) {
                offer(Action::Text(String::new()), point);
                continue;
            }
            if abilities.intersects(Flags::CLICKABLE | Flags::CHECKABLE) {
                offer(Action::Tap, point);
            }
            if abilities.contains(Flags::LONG_CLICKABLE) {
                offer(Action::LongTap, point);
            }
        }
        if abilities.contains(Flags::SCROLLABLE) {
            // A swipe to the side works a slider, or deletes a row.
            let is_avoided = |point| layout.views().iter().any(|it| it.is(Flags::AVOIDED) && it.bounds.contains(point));
            let is_safe =
                |way: &&Direction| matches!(way, Direction::Up | Direction::Down) || !is_avoided(way.swipe(bounds).0);
            directions(layout, view)
                .iter()
                .filter(is_safe)
                .for_each(|&way| offer(Action::Scroll(way), bounds.at(50, 50)));
        }
    }
    offers.extend(hidden_swipes(layout));
    offers
}

/// No dump tells of a swipe that deletes a row, or that pulls a list which has nothing to scroll. So they are tried on
/// the rows of our own items, where the list is of a kind that may take them, and where a page asks for one.
fn hidden_swipes(layout: &Layout) -> Vec<Offer> {
    let is_free = |view: usize| {
        is_exposed(layout, view)
            && layout.views()[layout.subtree(view)].iter().all(|it| !it.is(Flags::AVOIDED | Flags::EDITABLE))
    };
    let may_be_swiped = |&row: &usize| {
        let list = layout.parent(row).map(|list| layout[list].class.as_str()).unwrap_or_default();
        let is_wide = layout[row].bounds.width() * 4 > layout.bounds().width() * 3;
        (list.ends_with("RecyclerView") || list == "android.view.View") && is_wide && has_a_token(layout.row_name(row))
    };
    let asks_for_a_pull =
        |view: &View| ["swipe down", "pull down", "pull to"].iter().any(|it| view.text.to_lowercase().starts_with(it));
    let swipe = |view: usize, way| Offer { view, action: Action::Scroll(way), point: layout[view].bounds.at(50, 50) };
    let rows = layout.rows().filter(may_be_swiped).filter(|&row| is_free(row) && !layout.is_dialog());
    let pull = (!layout.can_scroll() && layout.views().iter().any(asks_for_a_pull)).then(|| swipe(0, Direction::Up));
    rows.flat_map(|row| [Direction::Right, Direction::Left].map(|way| swipe(row, way))).chain(pull).collect()
}

fn abilities(layout: &Layout, view: usize) -> Flags {
    let own = layout[view].flags & Flags::ACTIONABLE;
    if takes_touches_for_rows(&layout[view]) {
        return own & Flags::SCROLLABLE;
    }
    if layout[view].class.ends_with("Spinner") {
        return own - Flags::SCROLLABLE;
    }
    match layout.parent(view).map(|parent| &layout[parent]) {
        Some(list) if takes_touches_for_rows(list) => own | Flags::CLICKABLE | (list.flags & Flags::TOUCHABLE),
        _ => own,
    }
}

/// Android's older lists listen for touches themselves, and their rows do not say that they can be touched.
/// Nor need the list: recent versions of Android never call it clickable.
fn takes_touches_for_rows(view: &View) -> bool {
    is_list(view).is_yes() && !view.class.ends_with("RecyclerView")
}

fn is_exposed(layout: &Layout, view: usize) -> bool {
    let hidden = |view: usize| layout[view].is(Flags::INVISIBLE) || is_behind_drawer(layout, view);
    !layout[view].is(Flags::DISABLED) && layout.visible_bounds(view).area() > 0 && !layout.lineage(view).any(hidden)
}

fn is_behind_drawer(layout: &Layout, view: usize) -> bool {
    layout.parent(view).and_then(|parent| open_drawer(layout, parent)).is_some_and(|drawer| drawer != view)
}

/// The drawer that `view` holds open: a closed one is not in the dump, or has no width.
pub(crate) fn open_drawer(layout: &Layout, view: usize) -> Option<usize> {
    if !layout[view].class.ends_with("DrawerLayout") {
        return None;
    }
    let is_open = |drawer: &usize| {
        let width = layout[*drawer].bounds.within(&layout[view].bounds).width();
        !layout[*drawer].is(Flags::INVISIBLE) && width > 0 && width < layout[view].bounds.width()
    };
    layout.children(view).find(is_open)
}

fn free_point(bounds: Rect, covers: impl Iterator<Item = Rect> + Clone) -> Option<Point> {
    let grid = [50, 25, 75, 8, 92];
    let mut points = grid.iter().flat_map(|&y| grid.iter().map(move |&x| bounds.at(x, y)));
    points.find(|&point| !covers.clone().any(|cover| cover.contains(point)))
}

/// A dump does not say which way a view scrolls; its class or its children do.
fn directions(layout: &Layout, view: usize) -> &'static [Direction] {
    use Direction::{Down, Left, Right, Up};
    let class = &layout[view].class;
    let children: Vec<Rect> = layout.children(view).map(|child| layout[child].bounds).collect();
    // A row may have no view of its own, so any two children count, and not only neighbours.
    let spread = |start: fn(&Rect) -> i32, end: fn(&Rect) -> i32| {
        children.iter().map(start).max() >= children.iter().map(end).min()
    };
    let lie = |start, end| children.len() > 1 && spread(start, end);
    if class.ends_with("HorizontalScrollView") || class.contains("ViewPager") {
        &[Right, Left]
    } else if class.ends_with("ScrollView") || class.ends_with("WebView") || lie(|it| it.top, |it| it.bottom) {
        &[Down, Up]
    } else if lie(|it| it.left, |it| it.right) {
        &[Right, Left]
    } else {
        &[Down, Up, Right, Left]
    }
}

impl Layout {
    /// Every event that the layout offers, and then Back.
    pub fn events(&self) -> Vec<Event> {
        self.offers().iter().map(|offer| offer.event(self)).chain([Action::Back.into()]).collect()
    }

    /// The view that takes a touch there.
    pub fn view_at(&self, point: Point) -> Option<usize> {
        self.offer_at(point).map(|offer| offer.view)
    }

    fn offer_at(&self, point: Point) -> Option<&Offer> {
        self.offers().iter().rfind(|it| it.action.direction().is_none() && self.visible_bounds(it.view).contains(point))
    }

    /// The event that this action comes to at a point. A scroll that begins outside all lists goes to the largest.
    pub fn event_at(&self, action: Action, point: Point) -> Option<Event> {
        let offers = || self.offers().iter().filter(|offer| offer.action.name() == action.name());
        let offer = match action {
            Action::Scroll(_) => {
                let lists = || offers().filter(|offer| offer.action == action);
                let under = lists().rfind(|offer| self.visible_bounds(offer.view).contains(point));
                under.or_else(|| lists().max_by_key(|offer| self[offer.view].bounds.area()))
            }
            _ => self.offer_at(point).and_then(|hit| offers().find(|offer| offer.view == hit.view)),
        };
        offer.map(|offer| Event { action: action.clone(), ..offer.event(self) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_take_taps_though_neither_they_nor_their_list_say_so() {
        let tapped = |class: &str| {
            let view = |depth, text: &str, flags, bounds| View {
                depth,
                text: text.into(),
                flags,
                bounds: Rect::new(bounds),
                ..View::default()
            };
            let views = vec![
                View { class: class.into(), ..view(0, "", Flags::empty(), [0, 0, 90, 90]) },
                view(1, "Open", Flags::empty(), [0, 0, 90, 30]),
                view(1, "Heading", Flags::DISABLED, [0, 30, 90, 60]),
            ];
            let layout = Layout::new(String::new(), 0, views).unwrap();
            let taps = layout.offers().iter().filter(|offer| offer.action == Action::Tap);
            taps.map(|offer| layout[offer.view].text.to_string()).collect::<Vec<_>>()
        };
        assert_eq!(tapped("android.widget.ListView"), ["Open"]);
        assert!(tapped("androidx.recyclerview.widget.RecyclerView").is_empty());
    }
}
