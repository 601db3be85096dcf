//! `init`, completions and the manual page.

use crate::rig::{Process, Rig, resaved};

#[test]
fn init_writes_settings_whose_every_line_can_be_used_however_it_is_saved() {
    let rig = Rig::without_adb(Vec::new());
    rig.run("init").fails(2, &["there already"]);
    rig.run("init --config new.toml").exits(&[0]);
    let uncomment =
        |line: &str| format!("{}\n", line.strip_prefix("# ").filter(|it| it.contains(" = ")).unwrap_or(line));
    for saved in resaved(&rig.read("new.toml").lines().map(uncomment).collect::<String>()) {
        rig.write("all.toml", saved);
        rig.run("run --package a.b --config all.toml").fails(2, &["flows/login.yaml", "check the path"]);
    }
}

#[test]
fn bash_takes_the_completions_and_the_manual_names_each_command() {
    let rig = Rig::without_adb(Vec::new());
    let complete = "COMP_WORDS=(sidetrip run --seed-f); COMP_CWORD=2; _sidetrip sidetrip --seed-f run; echo $COMPREPLY";
    rig.write("try.sh", rig.run("completions bash").exits(&[0]).stdout + complete);
    assert_eq!(Process::start(&mut rig.command("bash", "try.sh")).wait().stdout, "--seed-flow\n");
    assert!(rig.run("man").exits(&[0]).stdout.contains("sidetrip\\-triage"));
    rig.run("man --out man").exits(&[0]);
    assert!(rig.read("man/sidetrip-run.1").contains("Examples"));
}
