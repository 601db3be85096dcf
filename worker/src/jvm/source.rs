//! As many JVM devices as were asked for.

use super::java::Java;
use super::sandbox::Sandbox;
use super::toolchain::Toolchain;
use super::{JvmDevice, JvmOptions, runtime};
use crate::device::{Check, Checks, Device, DeviceHandle, DeviceSource, Remedy};
use crate::fault::Fault;
use async_trait::async_trait;
use std::path::PathBuf;
use std::sync::Arc;
use tokio::sync::OnceCell;

#[derive(Clone)]
pub struct JvmSource {
    options: JvmOptions,
    count: u16,
    toolchain: Arc<OnceCell<Arc<Toolchain>>>,
}

struct JvmHandle {
    source: JvmSource,
    device: Option<JvmDevice>,
}

impl JvmSource {
    /// Nothing is set up until it is needed.
    pub fn new(options: JvmOptions, count: u16) -> JvmSource {
        JvmSource { options, count, toolchain: Arc::default() }
    }

    pub fn count(&self) -> u16 {
        self.count
    }

    /// One that is in no pool.
    pub async fn device(&self) -> Result<JvmDevice, Fault> {
        Ok(JvmDevice::new(self.toolchain().await?))
    }

    /// Does what would otherwise come out of the time of the app's first test. The base APK comes first.
    pub async fn translate(&self, apks: &[PathBuf]) -> Result<(), Fault> {
        self.toolchain().await?.translation(apks).await.map(drop)
    }

    /// Tries what this machine needs for JVM devices. Only if it `prepares` does it fetch and build what is missing.
    pub async fn checkup(&self, prepares: bool) -> Vec<Check> {
        let mut checks = Checks::default();
        let find = async {
            let java = Java::find().await?;
            let found = format!("{} in {}", java.version, java.home.display());
            Ok((java, found))
        };
        let Some(java) = checks.time("Java", find).await else { return checks.0 };
        let sandbox = async {
            match self.options.is_sandboxed {
                true => Sandbox::find(&java).await.map(|_| "bubblewrap makes one".into()),
                false => Ok("none, because of --no-sandbox".into()),
            }
        };
        checks.note("sandbox", sandbox).await;
        let runtime = async {
            let runtime = match runtime::cached(&java, &self.options) {
                Some(runtime) => runtime,
                None if prepares => runtime::provide(&java, &self.options).await?,
                None => {
                    super::jars::find_maven(&java).await?;
                    return Ok(
                        "Maven will get its jars at the first use; `sidetrip doctor --prepare` does so now".into()
                    );
                }
            };
            Ok(format!("ready for use offline, in {}", runtime.path.display()))
        };
        checks.note("runtime", runtime).await;
        checks.0
    }

    async fn toolchain(&self) -> Result<Arc<Toolchain>, Fault> {
        self.toolchain.get_or_try_init(|| async { Toolchain::set_up(&self.options).await.map(Arc::new) }).await.cloned()
    }
}

#[async_trait]
impl DeviceSource for JvmSource {
    async fn start(&self) -> Result<(), Fault> {
        self.toolchain().await.map(drop)
    }

    async fn watch(&self, found: &(dyn for<'a> Fn(&'a str) + Sync)) {
        (1..=self.count).for_each(|number| found(&format!("jvm-{number}")));
    }

    fn handle(&self, _: &str) -> Box<dyn DeviceHandle> {
        Box::new(JvmHandle { source: self.clone(), device: None })
    }
}

#[async_trait]
impl DeviceHandle for JvmHandle {
    /// Every remedy comes to a new JVM.
    async fn prepare(&mut self, _: Remedy) -> Result<&mut dyn Device, Fault> {
        Ok(self.device.insert(self.source.device().await?))
    }

    async fn shut_down(&mut self) {
        self.device = None;
    }
}
