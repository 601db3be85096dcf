//! The page test against real layouts. Each file in `pages/` is one verdict: `same` or `different` on the first line,
//! then two or more paths from `../shared/data`, then any remarks. The verdicts are model-labelled.

use engine::{read_layout, same_page};
use std::fs;
use std::path::Path;

#[test]
fn real_layouts_get_their_verdicts() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let data = here.join("../../shared/data");
    if !data.is_dir() {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "CI must provide ../shared/data");
        return eprintln!("skipped: ../shared/data is missing");
    }
    let mut wrong = Vec::new();
    for case in fs::read_dir(here.join("tests/pages")).unwrap().map(|entry| entry.unwrap().path()) {
        let text = fs::read_to_string(&case).unwrap();
        let mut lines = text.lines().take_while(|line| !line.is_empty());
        let verdict = lines.next().unwrap();
        let layouts = Vec::from_iter(
            lines.map(|path| read_layout(&fs::read(data.join(path)).unwrap()).unwrap().of_main_package()),
        );
        assert!(["same", "different"].contains(&verdict) && layouts.len() > 1, "{} is no case", case.display());
        let pairs = (0..layouts.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let misjudged = pairs.filter(|&(a, b)| same_page(&layouts[a], &layouts[b]) != (verdict == "same"));
        wrong.extend(misjudged.map(|(a, b)| format!("{}: layouts {} and {}", case.display(), a + 1, b + 1)));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
