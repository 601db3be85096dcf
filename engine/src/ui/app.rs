//! What is known of an app before it runs.

/// A debug build may have several launcher entries, since libraries add their own. The app's is the one whose
/// class is named most like its package.
pub fn choose_launcher<'a>(package: &str, entries: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let likeness = |class: &String| {
        let in_order = class.split('.').zip(package.split('.')).take_while(|(a, b)| a == b).count();
        (in_order, class.split('.').filter(|part| package.split('.').any(|own| own == *part)).count())
    };
    entries
        .into_iter()
        .map(|entry| class_in_full(package, entry))
        .min_by_key(|class| std::cmp::Reverse(likeness(class)))
}

/// A manifest may write a class as `.Main` or `Main`, and a person as `package/.Main`.
pub fn class_in_full(package: &str, name: &str) -> String {
    let class = name.rsplit('/').next().unwrap_or_default();
    match class.find('.') {
        Some(0) => format!("{package}{class}"),
        Some(_) => class.to_owned(),
        None => format!("{package}.{class}"),
    }
}

/// Whether this could be the name of a package or of a class.
pub fn is_java_name(name: &str) -> bool {
    let is_part = |part: &str| !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$');
    name.len() <= 255 && name.split('.').all(is_part)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_library_entry_loses_wherever_it_stands() {
        let choose = |entries: [&str; 2]| choose_launcher("org.notes.debug", entries).unwrap();
        assert_eq!(choose(["leaks.internal.LeakActivity", "org.notes.Main"]), "org.notes.Main");
        assert_eq!(choose([".Main", "org.inspector.Launcher"]), "org.notes.debug.Main");
        assert_eq!(choose(["org.notes.First", "org.notes.Second"]), "org.notes.First");
    }
}
