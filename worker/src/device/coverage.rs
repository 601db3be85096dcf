//! Collects JaCoCo's probes from a build that has the receiver which Genie and Themis use.

use super::{Device, Installed};
use crate::Fault;
use adb::quote;
use engine::Coverage;

const COLLECT: &str = "am broadcast -a edu.gatech.m3.emma.COLLECT_COVERAGE -p";
const FILE: &str = "files/coverage.ec";

impl Device {
    /// The classes in which this device has not hit some probe before. An app that gives none is asked only once.
    pub(crate) async fn new_coverage(&mut self, app: &Installed, campaign: &str) -> Result<Coverage, Fault> {
        if self.memory.of(campaign).gives_no_coverage {
            return Ok(Coverage::default());
        }
        // The broadcast completes whether or not anything receives it, so only the file tells.
        let (package, path) = (quote(&app.build.package), quote(&format!("/data/data/{}/{FILE}", app.build.package)));
        self.shell(&format!("{COLLECT} {package}")).await?;
        let file = self.adb.exec(&format!("run-as {package} cat {FILE} 2>/dev/null || cat {path} 2>/dev/null")).await?;
        let known = self.memory.of(campaign);
        known.gives_no_coverage = known.coverage.is_empty() && !Coverage::is_in(&file);
        Ok(known.coverage.merge(&Coverage::read(&file).unwrap_or_default()))
    }
}
