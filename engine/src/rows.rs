//! Which views are the rows of a list. Only Android's own lists say so; in other toolkits geometry tells.

use crate::{Flags, Layout, View};

pub(crate) fn find(layout: &Layout) -> Vec<bool> {
    let mut rows = vec![false; layout.views().len()];
    for (list, view) in layout.views().iter().enumerate() {
        let children: Vec<usize> = layout.children(list).collect();
        let pairs = children.iter().zip(children.iter().skip(1));
        if is_list_class(view) {
            children.iter().for_each(|&row| rows[row] = true);
        } else if let Some((&model, _)) = pairs.into_iter().find(|&(&a, &b)| repeats(layout, a, b)) {
            children.iter().for_each(|&row| rows[row] = is_like(&layout[model], &layout[row]));
        } else if let [only] = children[..] {
            // A lazy list of Compose has no class of its own, and may hold a single row.
            rows[only] = view.is(Flags::SCROLLABLE) && view.class == "android.view.View" && could_be_row(layout, only);
        }
    }
    rows
}

pub(crate) fn is_list_class(view: &View) -> bool {
    ["RecyclerView", "ListView", "GridView"].iter().any(|class| view.class.ends_with(class))
}

/// Whether `below` looks like the next row after `above`.
fn repeats(layout: &Layout, above: usize, below: usize) -> bool {
    let (a, b) = (&layout[above], &layout[below]);
    let first_child = |view| layout.children(view).next().map(|child| layout[child].widget());
    is_like(a, b)
        && a.is(Flags::TOUCHABLE) == b.is(Flags::TOUCHABLE)
        && first_child(above) == first_child(below)
        && (-1..=a.bounds.height()).contains(&(b.bounds.top - a.bounds.bottom))
        && could_be_row(layout, above)
        && could_be_row(layout, below)
}

fn is_like(a: &View, b: &View) -> bool {
    a.widget() == b.widget() && (a.bounds.width() - b.bounds.width()).abs() <= 2
}

/// A row is small, says something, and is more than a bare label or a lone control.
fn could_be_row(layout: &Layout, row: usize) -> bool {
    let (view, inside) = (&layout[row], layout.subtree(row));
    let is_control = view.class.ends_with("Button") || view.is(Flags::EDITABLE);
    view.bounds.height() * 5 < layout.bounds().height() * 2
        && !is_control
        && (inside.len() > 1 || view.is(Flags::TOUCHABLE))
        && layout.words(row).next().is_some()
        && !layout.views()[inside].iter().any(|view| view.is(Flags::SCROLLABLE))
}
