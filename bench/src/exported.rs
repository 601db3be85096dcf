//! Whether a finding's exported flow passes on a build. It is read from its text, and run as a set-up flow.

use crate::phone::{Driver, Phone, in_virtual_time};
use engine::Work;
use proto::v1;
use simulator::App;
use std::time::Duration;

pub(crate) fn passes(flow: &str, app: &App, driver: Driver) -> bool {
    let files = vec![v1::SourceFile { name: "flow".into(), text: flow.into() }];
    let setup = v1::Guide { files, setup_flow: "flow".into(), ..Default::default() }.read(&[]);
    in_virtual_time(async {
        let mut phone = Phone::new(app, 0, driver).await;
        phone.setup = setup.expect("an exported flow can be read").into();
        let played = phone.run(Work::Play(vec![Vec::new()]), false, true, Duration::from_secs(3600)).await;
        played.fault.is_none() && played.warning.is_empty()
    })
}
