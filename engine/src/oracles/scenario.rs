//! Runs the oracles' tests, which are the text files in `engine/tests/oracles`. `CONTRIBUTING.md` has their format.

use super::{Case, Control, ControlRun, Ruling, Violation, judge_alone, judge_beside_seed, oracles};
use crate::analysis::{Facts, Run};
use crate::sketch;
use crate::task::Parameters;
use crate::ui::{Step, Trace};
use std::path::Path;

/// One paragraph of a file.
#[derive(Default)]
struct Scenario<'a> {
    /// Each with its heading: `test`, `seed`, `earlier` or `control`.
    runs: Vec<(&'a str, Trace)>,
    detours: Vec<bool>,
    expected: Vec<&'a str>,
}

impl<'a> Scenario<'a> {
    fn read(paragraph: &'a str) -> Scenario<'a> {
        let mut scenario = Scenario::default();
        for line in paragraph.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
            match line.split_once(' ').unwrap_or((line, "")) {
                ("expect", rest) => scenario.expected.push(rest),
                (heading @ ("test" | "seed" | "earlier" | "control"), start) => {
                    scenario.runs.push((heading, sketch::trace(start, &[])));
                }
                ("detour", step) => scenario.add_step(step, true),
                _ => scenario.add_step(line, false),
            }
        }
        scenario
    }

    fn add_step(&mut self, line: &str, is_detour: bool) {
        let (step, after) = line.split_once(" -> ").unwrap_or_else(|| panic!("`{line}` is not `STEP -> SCREEN`"));
        let (heading, trace) = self.runs.last_mut().expect("a scenario begins with `test SCREEN`");
        let event = sketch::event(&trace.last_screen().layout, step.trim());
        trace.steps.push(Step { event, screen: sketch::screen(after) });
        self.detours.extend((*heading == "test").then_some(is_detour));
    }

    /// As its `expect` lines would put it.
    fn outcome(&self) -> Vec<String> {
        let runs =
            |heading: &str| Vec::from_iter(self.runs.iter().filter(|it| it.0 == heading).map(|it| Run::of(&it.1)));
        let [tests, seeds, earlier, controls] = ["test", "seed", "earlier", "control"].map(runs);
        let mut facts = Facts::default();
        tests.iter().chain(&seeds).chain(&earlier).for_each(|run| facts.learn(run));
        let alone = Case::alone(tests.first().expect("a scenario has a `test`"), &facts);
        let beside = Case { seed: seeds.first(), detours: &self.detours, ..alone };
        let parameters = Parameters::default();
        let own = judge_alone(&alone, &parameters).into_iter().map(|it| tell(&it, &alone, &controls));
        let others = judge_beside_seed(&beside, &parameters).into_iter().map(|it| tell(&it, &beside, &controls));
        let told = Vec::from_iter(own.chain(others));
        if told.is_empty() { vec!["nothing".into()] } else { told }
    }
}

/// A scenario's controls must be ones that the oracle asks for.
fn tell(Violation { oracle, mismatch }: &Violation, case: &Case, runs: &[Run]) -> String {
    let test = Vec::from_iter(case.mutant.trace.events().take(mismatch.at()).cloned());
    let words = |events: Vec<_>| Vec::from_iter(events.iter().map(ToString::to_string));
    let asked = oracle.controls(mismatch, case);
    let control_of = |run: &Run| {
        let played = words(run.trace.events().cloned().collect());
        let scripts = Vec::from_iter(asked.iter().map(|it: &Control| words(it.script(&test))));
        let index = scripts.iter().position(|script| *script == played);
        &asked[index
            .unwrap_or_else(|| panic!("`{}` asks for the controls {scripts:?}, and not {played:?}", oracle.name()))]
    };
    let controls = Vec::from_iter(runs.iter().map(|run| ControlRun { control: control_of(run), run }));
    match oracle.weigh(mismatch, case, &controls) {
        Ruling::Refuted(reason) if !controls.is_empty() => format!("{} is refuted: {reason}", oracle.name()),
        _ => format!("{}: {}", oracle.name(), oracle.finding(mismatch, case, "app").title),
    }
}

fn files() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/oracles");
    let read = |entry: std::fs::DirEntry| {
        let text = std::fs::read_to_string(entry.path()).unwrap();
        let lines = Vec::from_iter(text.trim_start_matches('\u{feff}').lines().map(str::trim_end));
        (entry.file_name().to_string_lossy().into_owned(), lines.join("\n"))
    };
    folder.read_dir().unwrap().map(|entry| read(entry.unwrap())).collect()
}

#[test]
fn each_scenario_ends_as_it_expects() {
    let mut wrong = String::new();
    for (file, text) in files() {
        let mut line = 1;
        for paragraph in text.split("\n\n") {
            let place = format!("engine/tests/oracles/{file}:{line}");
            line += paragraph.matches('\n').count() + 2;
            let run = || {
                let scenario = Scenario::read(paragraph);
                let is_a_comment = scenario.runs.is_empty() && scenario.expected.is_empty();
                (!is_a_comment).then(|| scenario.outcome()).filter(|outcome| *outcome != scenario.expected)
            };
            match std::panic::catch_unwind(run) {
                Ok(None) => {}
                Ok(Some(outcome)) => wrong += &format!("\n{place} comes to:\n  expect {}", outcome.join("\n  expect ")),
                Err(_) => wrong += &format!("\n{place} cannot be run; the cause is above"),
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong}\n");
}

#[test]
fn each_oracle_has_a_scenario_that_it_objects_to_and_one_that_it_lets_pass() {
    let files = files();
    for name in oracles().map(|oracle| oracle.name()) {
        let file = format!("{name}.txt");
        let text = files.iter().find(|it| it.0 == file).map_or("", |it| &it.1);
        let has_both = text.contains(&format!("\nexpect {name}: ")) && text.contains("\nexpect nothing");
        assert!(has_both, "engine/tests/oracles/{file} needs an `expect {name}: TITLE` and an `expect nothing`");
    }
}
