//! Views as Jetpack Compose reports them: no ids, no list classes, and labels on descendants.

use std::mem::take;

use crate::ui::{Art, Look, View};

const PLAIN: &str = "android.view.View";
const KEPT: [&str; 5] = ["TextView", "ImageView", "CheckBox", "RadioButton", "ProgressBar"];

pub(crate) fn semantics(mut view: View) -> View {
    view.id = "".into();
    view.children = take(&mut view.children).into_iter().map(semantics).flat_map(dissolve).collect();
    let look = Look { fill: None, art: Art::None, ..view.look };
    let part = |class: &'static str| View { class: class.into(), bounds: view.bounds, look, ..View::default() };
    let label = part("android.widget.TextView");
    let icon = part(PLAIN);
    let role = part("android.widget.Button");
    if view.editable {
        let hint = take(&mut view.hint);
        if view.text == hint {
            view.children.push(View { text: take(&mut view.text), ..label });
        }
    } else if view.clickable && !view.checkable && view.children.is_empty() && !view.class.ends_with("ImageView") {
        let label = match view.text.is_empty() {
            true => View { description: take(&mut view.description), ..icon },
            false => View { text: take(&mut view.text), ..label },
        };
        view.class = PLAIN.into();
        view.children = vec![label, role];
    } else if !KEPT.iter().any(|class| view.class.ends_with(class)) {
        view.class = PLAIN.into();
    }
    view.children.iter_mut().enumerate().for_each(|(index, child)| child.index = index);
    view
}

/// A mere row or column has no node of its own.
fn dissolve(view: View) -> Vec<View> {
    let matters = view.focusable || view.long_clickable || view.look.fill.is_some() || !view.description.is_empty();
    if view.class == PLAIN && !matters { view.children } else { vec![view] }
}
