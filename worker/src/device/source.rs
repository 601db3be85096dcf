//! Where the pool gets its devices.

use super::Device;
use crate::fault::Fault;
use async_trait::async_trait;

#[async_trait]
pub trait DeviceSource: Send + Sync {
    /// Fails if no device can ever come from here.
    async fn start(&self) -> Result<(), Fault>;

    /// Names each device by its serial as it appears, perhaps more than once. It may end when no more can come.
    async fn watch(&self, found: &(dyn for<'a> Fn(&'a str) + Sync));

    fn handle(&self, serial: &str) -> Box<dyn DeviceHandle>;
}

/// The place of one device, which outlasts the device's failures.
#[async_trait]
pub trait DeviceHandle: Send {
    /// Applies the remedy, and makes the device ready for tests.
    async fn prepare(&mut self, remedy: Remedy) -> Result<&mut dyn Device, Fault>;

    /// Gives up what the device holds, for the length of a quarantine.
    async fn shut_down(&mut self);

    /// Whether the pool should forget the device.
    async fn has_gone(&mut self) -> bool {
        false
    }
}

/// The ladder. Each failure climbs a rung, and a task that goes well climbs down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Remedy {
    None,
    RestartDriver,
    Reconnect,
    Reboot,
    /// The device has been left alone for a while.
    Quarantine,
}
