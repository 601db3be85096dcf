//! The limit on each caller's requests. A second's worth may come at once.

use engine::Digest;
use quick_cache::sync::Cache;
use std::net::IpAddr;
use std::time::{Duration, Instant};

const MAX_CALLERS: usize = 20_000;
const BURST: Duration = Duration::from_secs(1);

pub(super) struct Rates {
    interval: Duration,
    /// When each caller's requests so far will have been paid for.
    paid_at: Cache<(Option<Digest>, Option<IpAddr>), Instant>,
    /// Makes reading and writing an entry one step.
    turn: std::sync::Mutex<()>,
}

impl Rates {
    pub(super) fn new(per_second: u32) -> Rates {
        Rates { interval: BURST / per_second.max(1), paid_at: Cache::new(MAX_CALLERS), turn: Default::default() }
    }

    pub(super) fn allow(&self, token: Option<Digest>, address: Option<IpAddr>) -> bool {
        self.allow_at(Instant::now(), (token, address))
    }

    fn allow_at(&self, now: Instant, caller: (Option<Digest>, Option<IpAddr>)) -> bool {
        let _turn = self.turn.lock();
        let paid_at = self.paid_at.get(&caller).map_or(now, |paid_at| paid_at.max(now)) + self.interval;
        (paid_at <= now + BURST).then(|| self.paid_at.insert(caller, paid_at)).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_caller_gets_its_rate_and_no_more_whatever_others_do() {
        let rates = Rates::new(100);
        let start = Instant::now();
        let allowed = |token: u8, gap_micros: u32| {
            let at = |number: u32| start + Duration::from_micros(gap_micros.into()) * number;
            (0..1_000).filter(|number| rates.allow_at(at(*number), (Some([token; 32]), None))).count()
        };
        assert_eq!((allowed(1, 0), allowed(2, 10_001), allowed(3, 1_000)), (100, 1_000, 199));
    }
}
