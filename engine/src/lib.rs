//! The method: layouts, the model, seeds, detours, oracles and findings.
//!
//! Invariant: no I/O, no clock, and only seeded randomness, so a trace gets the same verdict on any coordinator.

mod app;
mod coverage;
mod effect;
mod event;
mod exploration;
mod finding;
mod guide;
mod key;
mod layout;
mod limit;
mod model;
mod motif;
mod offers;
mod page;
mod paper;
mod plan;
mod probing;
mod read;
mod rows;
mod settings;
#[cfg(test)]
mod sketch;
mod ted;
mod trace;
mod view;
mod weights;

pub use app::{choose_launcher, class_in_full, is_java_name};
pub use coverage::{Coverage, CoverageError};
pub use effect::{Effect, effects, effects_with_state};
pub use event::{Action, Direction, Event, Receiver, Target};
pub use exploration::Exploration;
pub use finding::{Evidence, Exhibit, Finding, History, Kind, Mark, RanOn, SecondOpinion, Status};
pub use guide::{
    Act, Aim, Command, Condition, Guide, GuideError, GuideSettings, LOOKUP, OPTIONAL_LOOKUP, Op, Rule, Secrets,
    Selector, Spot, Surroundings, SwipeEnd, ViewPattern, read_flow,
};
pub use key::Key;
pub use layout::{Layout, LayoutError, MAX_LAYOUT_BYTES, MAX_VIEWS};
pub use limit::Limit;
pub use model::{Model, State};
pub use offers::events;
pub use page::same_page;
pub use paper::Seed;
pub use plan::{Lesson, Next, Plan, Progress, Purpose, Returned, Supply, Test, Work, check};
pub use probing::{FILTERS, Recheck, Verdict, oracle_names};
pub use read::{Files, LayoutReader, RecordedMutant, RecordingError, decode, read_layout, read_mutant, read_recording};
pub use settings::{Flows, Parameters, Settings, Strategy};
pub use ted::{Forest, TooDifferent};
pub use trace::{Crash, Digest, Outcome, Screen, Step, Trace};
pub use view::{Flags, Point, Rect, View};
pub use weights::{Weight, Weights};

/// The package of Android's status bar, navigation bar, shade and lock screen.
pub const SYSTEM_UI: &str = "com.android.systemui";

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
