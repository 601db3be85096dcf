//! Collects JaCoCo's probes from a build that has the receiver which Genie and Themis use.

use super::AdbDevice;
use crate::fault::Fault;
use adb::quote;
use engine::Coverage;

const COLLECT: &str = "am broadcast -a edu.gatech.m3.emma.COLLECT_COVERAGE -p";
const FILE: &str = "files/coverage.ec";

impl AdbDevice {
    /// The classes in which this device has not hit some probe before. An app that gives none is asked only once.
    pub(super) async fn collect_coverage(&mut self) -> Result<Coverage, Fault> {
        if self.acquaintance().gives_no_coverage {
            return Ok(Coverage::default());
        }
        // The broadcast completes whether or not anything receives it, so only the file tells.
        let package = quote(&self.app.build.package);
        let path = quote(&format!("/data/data/{}/{FILE}", self.app.build.package));
        self.shell(&format!("{COLLECT} {package}")).await?;
        let file = self.adb.exec(&format!("run-as {package} cat {FILE} 2>/dev/null || cat {path} 2>/dev/null")).await?;
        let known = self.acquaintance();
        known.gives_no_coverage = known.coverage.is_empty() && !Coverage::is_in(&file);
        Ok(known.coverage.merge(&Coverage::read(&file).unwrap_or_default()))
    }
}
