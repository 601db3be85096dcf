//! `inspect`, `diff`, `model` and `check` on real files.

use crate::rig::{Process, Rig, findings, resaved, shared};
use serde_json::{Value, json};
use std::path::Path;

fn on_files(rig: &Rig, arguments: &str, files: &[&Path]) -> Value {
    Process::start(rig.sidetrip(arguments).args(files)).wait().json()
}

fn table(path: &Path) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(path.join("expected.tsv")).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(Into::into).collect()).collect()
}

#[test]
fn every_real_layout_gives_its_counts_however_it_is_saved() {
    let (Some(folder), rig) = (shared("layouts"), Rig::without_adb(Vec::new())) else { return };
    let rows = table(&folder);
    assert_eq!(rows.len(), 122);
    for row in rows {
        let original = on_files(&rig, "inspect --json", &[&folder.join(&row[0])]);
        assert_eq!([original["views"].to_string(), original["clickable"].to_string()], row[1..3], "{}", row[0]);
        let text = String::from_utf8_lossy(&std::fs::read(folder.join(&row[0])).unwrap()).into_owned();
        for saved in resaved(&text) {
            rig.write("saved.xml", saved);
            assert_eq!(rig.run("inspect --json saved.xml").json(), original, "{}", row[0]);
        }
    }
}

#[test]
fn screens_without_ids_offer_events_by_their_words() {
    let (Some(folder), rig) = (shared("layouts"), Rig::without_adb(Vec::new())) else { return };
    let cases = [
        ("sparesparrow__cliphist-android__window_dump_after_add.xml", "Clipboard History", "tap “Delete”"),
        ("nabin1129__FYP__window_dump3.xml", "Visual Acuity Test", "tap “F”"),
        ("OGUN01__FitAi___tmp_dump.xml", "", "tap “Workout”"),
    ];
    for (file, title, step) in cases {
        let screen = on_files(&rig, "inspect --json", &[&folder.join(file)]);
        assert_eq!(screen["title"], title);
        assert!(screen["events"].as_array().unwrap().iter().any(|event| event["step"] == step), "{screen:#}");
    }
}

#[test]
fn real_manifests_give_package_launcher_and_levels() {
    let (Some(folder), rig) = (shared("manifests"), Rig::without_adb(Vec::new())) else { return };
    let rows = table(&folder);
    assert_eq!(rows.len(), 5);
    for row in rows {
        let app = on_files(&rig, "inspect --json", &[&folder.join(&row[0])]);
        let read =
            ["package", "launcher", "min_sdk", "target_sdk"].map(|field| app[field].to_string().replace('"', ""));
        assert_eq!(read, row[1..5]);
    }
}

#[test]
fn diff_gives_all_recorded_distances() {
    let (Some(folder), rig) = (shared("genie-activitydiary"), Rig::without_adb(Vec::new())) else { return };
    let pairs: Vec<Value> = serde_json::from_slice(&std::fs::read(folder.join("ted-pairs.json")).unwrap()).unwrap();
    assert_eq!(pairs.len(), 200);
    for pair in pairs {
        let [a, b] = ["a", "b"].map(|side| folder.join(pair[side].as_str().unwrap()));
        assert_eq!(on_files(&rig, "diff --strategy paper --json", &[&a, &b])["distance"], pair["distance"], "{pair}");
    }
}

#[test]
fn the_real_recording_gives_genies_model_and_a_picture() {
    let (Some(folder), rig) = (shared("genie-activitydiary"), Rig::without_adb(Vec::new())) else { return };
    let model = on_files(&rig, "model --json --svg model.svg", &[&folder]);
    assert_eq!([&model["states"], &model["transitions"]], [38, 155]);
    assert_eq!(std::fs::read_to_string(rig.path("model.svg")).unwrap().matches("<g ").count(), 38);
}

#[test]
fn plain_droidbot_runs_give_models() {
    let (Some(folder), rig) = (shared("recordings"), Rig::without_adb(Vec::new())) else { return };
    let runs = ["Kqramazov__fdroid_utg__onelist", "Kqramazov__fdroid_utg__agram", "honeynet__droidbot__album-sample"];
    for run in runs.into_iter().chain(["ToolmanInside__DroidbotExp__qqmusic"]) {
        let model = on_files(&rig, "model --json", &[&folder.join(run)]);
        let layouts = folder.join(run).join("states").read_dir().unwrap().count();
        let states = model["states"].as_u64().unwrap();
        assert!(
            states > 5 && states < layouts as u64 && model["transitions"].as_u64().unwrap() >= states,
            "{run}: {states}"
        );
    }
}

#[test]
fn the_papers_oracle_finds_the_four_lost_edits_of_the_real_bug() {
    let Some(mutant) = shared("genie-activitydiary/seed-tests/seed-test-7/mutant-659") else { return };
    let rig = Rig::without_adb(Vec::new());
    let report = Process::start(rig.sidetrip("check --strategy paper --json").arg(mutant)).wait().exits(&[1]).json();
    let [finding] = findings(&report) else { panic!("{report:#}") };
    assert_eq!((&finding["pivot"], &finding["seed_layouts"]), (&json!(3), &json!([4, 6])));
    let edit = |it: &Value| {
        format!("{} {}", it["view"]["resource_id"].as_str().unwrap().rsplit('/').next().unwrap(), it["expected"])
    };
    let mut edits: Vec<String> = finding["evidence"].as_array().unwrap().iter().map(edit).collect();
    edits.retain(|edit| !edit.starts_with("total_"));
    let header = r#"activity_name "changed from “<No Activity>” to nothing""#;
    assert_eq!(
        edits,
        [header, r#"select_card_view "added""#, r#"activity_background "added""#, r#"activity_name "added""#]
    );
}

#[test]
fn the_default_oracles_give_one_finding_that_points_at_the_undo() {
    let Some(mutant) = shared("genie-activitydiary/seed-tests/seed-test-7/mutant-659") else { return };
    let rig = Rig::without_adb(Vec::new());
    let report = Process::start(rig.sidetrip("check --json").arg(mutant)).wait().exits(&[1]).json();
    let [finding] = findings(&report) else { panic!("{report:#}") };
    assert_eq!((&finding["pivot"], &finding["detour"][1]["view"]["text"]), (&json!(3), &json!("UNDO")));
    assert!(
        finding["title"].as_str().unwrap().starts_with("The undo (tap “UNDO”) leaves the activity_name at “Gardening”")
    );
    assert!(finding["evidence"][0]["view"]["resource_id"].as_str().unwrap().ends_with("/activity_name"));
    assert!(report["coverage"]["activities_reached"].as_u64().unwrap() > 1, "{report:#}");
}
