//! The end of what a JVM has written to its log.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const KEPT_BYTES: usize = 64 << 10;
/// In one test. Reading more would take the worker's time from other devices.
const FLOOD_BYTES: usize = 64 << 20;

#[derive(Clone, Default)]
pub(super) struct Log(Arc<Mutex<Ring>>);

#[derive(Default)]
struct Ring {
    end: VecDeque<u8>,
    written: usize,
}

impl Log {
    pub(super) fn add(&self, bytes: &[u8]) {
        let mut ring = self.ring();
        ring.written += bytes.len();
        ring.end.extend(bytes);
        let surplus = ring.end.len().saturating_sub(KEPT_BYTES);
        ring.end.drain(..surplus);
    }

    pub(super) fn start_test(&self) {
        self.ring().written = 0;
    }

    pub(super) fn is_flooded(&self) -> bool {
        self.ring().written > FLOOD_BYTES
    }

    pub(super) fn text(&self) -> String {
        String::from_utf8_lossy(self.ring().end.make_contiguous()).into()
    }

    fn ring(&self) -> MutexGuard<'_, Ring> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
