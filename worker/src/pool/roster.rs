//! What the worker tells its coordinator: each device's state, and the leases that they hold.

use proto::v1::{self, DeviceState};
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use tokio::sync::Notify;
use tokio_util::sync::CancellationToken;

#[derive(Default)]
pub(super) struct Roster {
    entries: Mutex<BTreeMap<String, Entry>>,
    /// A change of state should not have to wait for the next heartbeat.
    pub changed: Notify,
}

#[derive(Default)]
struct Entry {
    device: v1::Device,
    lease: Option<(v1::Lease, CancellationToken)>,
}

impl Roster {
    fn entries(&self) -> MutexGuard<'_, BTreeMap<String, Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the device is new.
    pub(super) fn add(&self, serial: &str) -> bool {
        let is_new = !self.entries().contains_key(serial);
        if is_new {
            self.update(serial, |device| device.set_state(DeviceState::Starting));
        }
        is_new
    }

    pub(super) fn remove(&self, serial: &str) {
        self.entries().remove(serial);
        self.changed.notify_one();
    }

    pub(super) fn update(&self, serial: &str, change: impl FnOnce(&mut v1::Device)) {
        let mut entries = self.entries();
        let device = &mut entries.entry(serial.into()).or_default().device;
        device.serial = serial.into();
        change(device);
        self.changed.notify_one();
    }

    /// Notes the device's lease, or that it has none. The token fires if the lease is lost.
    pub(super) fn hold(&self, serial: &str, lease: Option<v1::Lease>) -> CancellationToken {
        let lost = CancellationToken::new();
        if let Some(entry) = self.entries().get_mut(serial) {
            entry.lease = lease.map(|lease| (lease, lost.clone()));
        }
        lost
    }

    pub(super) fn report(&self) -> (Vec<v1::Device>, Vec<v1::Lease>) {
        let entries = self.entries();
        let leases = entries.values().filter_map(|entry| entry.lease.as_ref()).map(|(lease, _)| *lease);
        (entries.values().map(|entry| entry.device.clone()).collect(), leases.collect())
    }

    pub(super) fn lose(&self, lost: &[v1::Lease]) {
        let entries = self.entries();
        let held = entries.values().filter_map(|entry| entry.lease.as_ref());
        held.filter(|(lease, _)| lost.contains(lease)).for_each(|(_, token)| token.cancel());
    }
}
