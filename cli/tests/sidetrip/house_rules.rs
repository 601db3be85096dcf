//! Rules for the source itself. `CONTRIBUTING.md` gives their reasons.

use crate::rig::{checkout, files_in};
use regex::Regex;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// A file, and its text without comments.
struct Source {
    path: PathBuf,
    code: String,
}

fn sources(under: &Path) -> Vec<Source> {
    let read = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let code = Vec::from_iter(text.lines().filter(|line| !line.trim_start().starts_with("//"))).join("\n");
        Source { path, code }
    };
    files_in(under).into_iter().filter(|path| path.extension().is_some_and(|it| it == "rs")).map(read).collect()
}

fn captures(pattern: &str, text: &str) -> Vec<String> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].to_owned()).collect()
}

/// The modules of a crate in the order of its `lib.rs`, each with its files.
fn stages(source_folder: &Path) -> Vec<(String, Vec<Source>)> {
    let lib = std::fs::read_to_string(source_folder.join("lib.rs")).unwrap();
    let stage = |name: String| {
        let file = source_folder.join(format!("{name}.rs"));
        let files = sources(&if file.exists() { file } else { source_folder.join(&name) });
        (name, files)
    };
    captures(r"(?m)^mod (\w+);", &lib).into_iter().map(stage).collect()
}

/// Paths that lead to a later module, or to `lib.rs`, from where they could lead anywhere.
fn imports_that_point_up(source_folder: &Path) -> Vec<String> {
    let mut allowed = BTreeSet::from(["sketch".to_owned(), "seeded".to_owned()]);
    let mut wrong = Vec::new();
    for (name, files) in stages(source_folder) {
        allowed.insert(name);
        for Source { path, code } in files {
            let depth =
                path.strip_prefix(source_folder).unwrap().iter().count() - usize::from(path.ends_with("mod.rs"));
            let mut roots = captures(r"\bcrate::(\w+|\{)", &code);
            roots.extend(captures(&format!(r"(?m)^use (?:super::){{{depth}}}(\w+|\{{|\*)"), &code));
            wrong
                .extend(roots.iter().filter(|it| !allowed.contains(*it)).map(|it| format!("{}: {it}", path.display())));
        }
    }
    wrong
}

/// A later module may add methods to an earlier one's type, and a call of those needs no import.
fn calls_that_point_up(source_folder: &Path) -> Vec<String> {
    let stages = stages(source_folder);
    let code_of =
        |stages: &[(String, Vec<Source>)]| String::from_iter(stages.iter().flat_map(|it| &it.1).map(|it| &*it.code));
    let mut wrong = Vec::new();
    for (index, (name, _)) in stages.iter().enumerate() {
        let earlier = code_of(&stages[..index]);
        let types = captures(r"\b(?:struct|enum) (\w+)", &earlier).join("|");
        let blocks = captures(
            &format!(r"(?ms)^impl(?:<'a>)? (?:{types})(?:<'\w>)? \{{(.*?)^\}}"),
            &code_of(&stages[index..=index]),
        );
        for method in captures(r"pub(?:\(crate\))? (?:async )?fn (\w+)", &blocks.concat()) {
            let is_called = [".", "::"].iter().any(|before| earlier.contains(&format!("{before}{method}(")));
            if is_called && !earlier.contains(&format!("fn {method}(")) && method != "new" {
                wrong.push(format!("`{method}` of {name} is called before it"));
            }
        }
    }
    wrong
}

#[test]
fn nothing_in_the_engine_or_the_worker_points_back_up() {
    for folder in ["engine/src", "worker/src"].map(|it| checkout().join(it)) {
        assert!(stages(&folder).len() > 5);
        let wrong = [imports_that_point_up(&folder), calls_that_point_up(&folder)].concat();
        assert!(wrong.is_empty(), "{wrong:#?}");
    }
}

#[test]
fn each_way_of_pointing_up_is_caught() {
    let wrong = |early: &str| {
        let folder = tempfile::tempdir().unwrap();
        let write = |name, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
        write("lib.rs", "mod early;\nmod late;\npub use late::Late;\n");
        write("early.rs", &format!("pub struct Early;\n{early}\n"));
        write("late.rs", "use crate::early::Early;\nimpl Early {\n    pub fn added(&self) {}\n}\n");
        imports_that_point_up(folder.path()).len() + calls_that_point_up(folder.path()).len()
    };
    let ways = [
        "use crate::late::Late;",
        "use crate::Late;",
        "use crate::{Late};",
        "use super::late::Late;",
        "fn f() { Early.added() }",
    ];
    assert_eq!(ways.map(wrong), [1; 5]);
    assert_eq!(wrong("fn f() {}"), 0);
}

#[test]
fn a_let_has_one_binding() {
    let members = captures(r#"(?m)^(\w+) = \{ path"#, &std::fs::read_to_string(checkout().join("Cargo.toml")).unwrap());
    let files = members.iter().map(String::as_str).chain(["cli", "bench"]).flat_map(|it| sources(&checkout().join(it)));
    let statement = Regex::new(r"(?m)^ *let \([^=;]*\) =\s+\([^;]*\);$").unwrap();
    let mut wrong = Vec::new();
    for Source { path, code } in files {
        let pairs = statement.find_iter(&code).map(|it| it.as_str());
        wrong.extend(pairs.filter(|it| is_a_tuple(it)).map(|it| format!("{}: {it}", path.display())));
    }
    assert!(wrong.is_empty(), "give each its own `let`: {wrong:#?}");
}

/// Whether all that follows the `=` is one pair of brackets.
fn is_a_tuple(statement: &str) -> bool {
    let value = statement.split_once('=').map_or("", |(_, value)| value.trim());
    let mut depth = 0;
    let closes = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    };
    value.find(closes) == Some(value.len() - 2)
}
