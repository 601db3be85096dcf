//! What a campaign is asked to do.

use serde::{Deserialize, Serialize};
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Strategy {
    #[default]
    Default,
    Paper,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub strategy: Strategy,
    pub random_seed: u64,
    pub time: Option<Duration>,
    pub max_events: Option<u64>,
    pub parameters: Parameters,
    pub flows: Flows,
}

/// What a plan knows of a campaign's guide.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flows {
    /// The set-up flow's file name, for exported flows to run.
    pub setup: Option<String>,
    /// The most events of each seed flow.
    pub seed_events: Vec<u32>,
}

/// The method's parameters. Counts and lengths are the most that is used: a small budget scales them down.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Parameters {
    #[serde(with = "humantime_serde")]
    pub mining_time: Duration,
    pub mining_events: u32,
    pub saturation_events: u32,
    pub random_events: u32,
    pub touch_share: f64,
    pub long_touch_share: f64,
    pub navigation_share: f64,
    pub motif_share: f64,
    pub texts: Vec<String>,
    pub seeds: u32,
    pub seed_events: u32,
    pub mutants_per_pivot: u32,
    pub detour_events: u32,
    pub self_loop_repeats: u32,
    pub views_per_group: u32,
    pub return_text_difference: f64,
    pub walk_events: u32,
    /// Oracles and filters of the default strategy to switch off.
    pub without: Vec<String>,
}

/// The paper's values and, where it gives none, those of the authors' tool.
impl Default for Parameters {
    fn default() -> Parameters {
        Parameters {
            mining_time: Duration::from_secs(3600),
            mining_events: 2_000,
            saturation_events: 100,
            random_events: 20,
            touch_share: 0.60,
            long_touch_share: 0.35,
            navigation_share: 0.05,
            motif_share: 0.6,
            texts: vec!["Hello".into(), "123".into()],
            seeds: 20,
            seed_events: 15,
            mutants_per_pivot: 300,
            detour_events: 8,
            self_loop_repeats: 2,
            views_per_group: 3,
            return_text_difference: 0.5,
            walk_events: 24,
            without: Vec::new(),
        }
    }
}

impl Settings {
    /// Fewer events than this cannot mine, run a seed twice and run a mutant.
    const FEWEST_EVENTS: u64 = 10;
    const USUAL_TIME: Duration = Duration::from_secs(30 * 60);
    const LONGEST_TIME: Duration = Duration::from_secs(365 * 24 * 3600);

    /// Gives a campaign with no budget the usual one. An error begins with the setting that is out of range.
    pub fn checked(mut self) -> Result<Settings, String> {
        let p = &self.parameters;
        let ranges = [
            ("seeds", p.seeds.into(), 1.0..=1e4),
            ("seed_events", p.seed_events.into(), 1.0..=200.0),
            ("walk_events", p.walk_events.into(), 2.0..=200.0),
            ("mutants_per_pivot", p.mutants_per_pivot.into(), 1.0..=1e4),
            ("detour_events", p.detour_events.into(), 1.0..=50.0),
            ("self_loop_repeats", p.self_loop_repeats.into(), 1.0..=50.0),
            ("views_per_group", p.views_per_group.into(), 1.0..=50.0),
            ("touch_share", p.touch_share, 0.0..=1.0),
            ("long_touch_share", p.long_touch_share, 0.0..=1.0),
            ("navigation_share", p.navigation_share, 0.0..=1.0),
            ("motif_share", p.motif_share, 0.0..=1.0),
            ("return_text_difference", p.return_text_difference, 0.0..=1.0),
        ];
        if let Some((name, value, range)) = ranges.into_iter().find(|(_, value, range)| !range.contains(value)) {
            return Err(format!("{name} is {value}; give a value from {} to {}", range.start(), range.end()));
        }
        if let Some(name) = p.without.iter().find(|name| !crate::oracle_names().any(|known| known == *name)) {
            return Err(format!(
                "without names {name:?}, which is no oracle; give some of {}",
                Vec::from_iter(crate::oracle_names()).join(", ")
            ));
        }
        let is_typable = |text: &String| (1..=500).contains(&text.len()) && !text.contains(char::is_control);
        if p.texts.is_empty() || !p.texts.iter().all(is_typable) {
            return Err("texts cannot be typed; give one or more, each a single line of 1 to 500 bytes".into());
        }
        match (self.time, self.max_events) {
            (None, None) => {
                self.time = Some(Self::USUAL_TIME);
                Ok(self)
            }
            (Some(time), _) if !(Duration::from_secs(1)..=Self::LONGEST_TIME).contains(&time) => {
                Err("time is out of range; give from a second to a year".into())
            }
            (_, Some(events)) if !(Self::FEWEST_EVENTS..=i64::MAX as u64).contains(&events) => {
                Err(format!("max_events is {events}, which cannot test anything; give {} or more", Self::FEWEST_EVENTS))
            }
            _ => Ok(self),
        }
    }
}
