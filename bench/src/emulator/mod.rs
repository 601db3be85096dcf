//! Whether the JVM device shows what a real emulator showed, for the same events at about the same pace.
//!
//! A step that cannot be played is a miss, and the replay goes on from the screen as it is. Where a step leaves us
//! elsewhere than on the app's recorded page, Back is pressed once, so that one miss need not cost all the rest.

mod comparison;
mod recording;

use crate::Result;
use crate::figures::ratio;
use crate::real_apps::{Folder, jvm};
use comparison::{Miss, Page, compare, descendants, plain};
use engine::{Action, Event, Layout, Rect, Target, View, Work};
use flows::Act;
use recording::{Recording, Step};
use serde_json::{Map, Value, json};
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use worker::{Device, JvmDevice};

/// The recorded status bar of 24 dp is 32 pixels high.
const DISPLAY: &str = "800x1280@213";

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    folder: Folder,
    /// Genie's recording of ActivityDiary
    #[arg(value_name = "RECORDING_DIR")]
    recording: PathBuf,
    /// The build in DIR to replay it on. It was recorded on a debug build of 1.4.0
    #[arg(long, value_name = "NAME", default_value = "de.rampro.activitydiary-118.apk")]
    apk: String,
    /// How many events of its exploration, besides the seed and the mutant
    #[arg(long, default_value_t = 500)]
    events: usize,
}

pub(crate) async fn measure(options: &Options) -> Result {
    let app = options.folder.app(&options.apk)?;
    let recording = Recording::read(&options.recording, options.events)?;
    let is_the_recorded_build = app.sha256 == recording.sha256;
    if !is_the_recorded_build {
        eprintln!("{} is not the recorded build, so a miss may be a change in the app.", app.file);
    }
    let mut device = jvm(DISPLAY.parse()?).device().await?;
    device.provide(&app.job(Work::Play(Vec::new()))).await?;
    let mut rows = Map::new();
    let mut all = Vec::new();
    for (name, steps) in &recording.runs {
        let outcomes = replay(&mut device, steps, &recording.package).await;
        options.folder.save(&format!("{name}.log"), device.log())?;
        let outcomes = outcomes?;
        let mut row = figures(&outcomes);
        eprintln!("{name}: {row}");
        row["misses"] = misses(&outcomes);
        rows.insert((*name).into(), row);
        all.extend(outcomes);
    }
    let mut summary = figures(&all);
    summary["apk"] = app.file.into();
    summary["is_the_recorded_build"] = is_the_recorded_build.into();
    rows.insert("summary".into(), summary);
    Ok(Value::Object(rows))
}

type Outcome<'a> = (&'a Step, Option<Miss>);

async fn replay<'a>(device: &mut JvmDevice, steps: &'a [Step], package: &str) -> Result<Vec<Outcome<'a>>> {
    let is_the_apps = |layout: &Layout| layout.main_package() == Some(package);
    device.begin().await?;
    let mut due = device.now();
    let mut outcomes = Vec::new();
    for step in steps {
        device.wait(due.saturating_sub(device.now())).await?;
        due += step.time;
        let was_played = is_the_apps(&step.before) && play(device, step).await?;
        let ours = device.whole_screen().await?;
        let miss = match (device.crash().await?, device.take_reached().limits.pop()) {
            (Some(crash), _) => Some(Miss { cause: "a crash".into(), difference: crash.cause }),
            (_, Some(limit)) => Some(Miss { cause: "a limit of the device".into(), difference: limit.what }),
            _ if was_played => compare(&step.after, &ours),
            _ => {
                let cause = if is_the_apps(&step.before) { "its view is absent" } else { "it went to another app" };
                let target = recorded_view(step).map(|view| Target::of(&step.before, view));
                let event = Event { action: step.action.clone(), target };
                Some(Miss { cause: format!("not played: {cause}"), difference: event.to_string() })
            }
        };
        outcomes.push((step, miss));
        let expected = Page::of(&step.after);
        if is_the_apps(&step.after) && !expected.floats && expected != Page::of(&ours) {
            device.perform(&Action::Back.into(), &ours).await?;
        }
    }
    Ok(outcomes)
}

/// False if its view is not on screen.
async fn play(device: &mut JvmDevice, step: &Step) -> Result<bool> {
    let layout = device.whole_screen().await?;
    let Some(view) = our_view(step, &layout) else { return Ok(false) };
    let bounds = layout[view].bounds;
    let act = match step.action {
        Action::Tap => Act::Tap(bounds.at(50, 50)),
        Action::LongTap => Act::LongTap(bounds.at(50, 50)),
        Action::Scroll(direction) => {
            let (from, to) = direction.swipe(bounds);
            Act::Swipe(from, to)
        }
        _ => {
            let event = Event { action: step.action.clone(), target: Some(Target::of(&layout, view)) };
            return Ok(device.perform(&event, &layout).await?.is_some());
        }
    };
    device.act(&act, "").await?;
    Ok(true)
}

/// The file of its state may hold the rows in another order, so size says more than place.
fn recorded_view(Step { receiver, before, .. }: &Step) -> Option<usize> {
    let size = |view: &View| (view.bounds.width(), view.bounds.height());
    namesakes(receiver, before)
        .min_by_key(|&view| (size(&before[view]) != size(receiver), distance(before[view].bounds, receiver.bounds)))
}

/// The one with the receiver's words, or else the nearest. A view with no id goes by its words alone.
fn our_view(step: &Step, layout: &Layout) -> Option<usize> {
    let recorded = words(&step.before, recorded_view(step)?);
    let has_its_words = |view: usize| words(layout, view) == recorded;
    namesakes(&step.receiver, layout)
        .filter(|&view| !step.receiver.resource_id.is_empty() || has_its_words(view))
        .min_by_key(|&view| (!has_its_words(view), distance(layout[view].bounds, step.receiver.bounds)))
}

fn namesakes(receiver: &View, layout: &Layout) -> impl Iterator<Item = usize> {
    let is_alike = |view: &View| match receiver.short_id() {
        "" => view.resource_id.is_empty() && view.class == receiver.class,
        id => view.short_id() == id,
    };
    (0..layout.views().len()).filter(move |&view| is_alike(&layout[view]))
}

/// The first on a view or inside it.
fn words(layout: &Layout, view: usize) -> Option<String> {
    let views = [&layout[view]].into_iter().chain(descendants(layout, view));
    views.map(View::words).find(|words| !words.is_empty()).map(plain)
}

fn distance(a: Rect, b: Rect) -> u32 {
    a.left.abs_diff(b.left) + a.top.abs_diff(b.top) + a.right.abs_diff(b.right) + a.bottom.abs_diff(b.bottom)
}

/// Most of the exploration opens and closes one dialog, so each distinct step is also counted just once.
fn figures(outcomes: &[Outcome]) -> Value {
    let mut distinct = HashMap::new();
    for (Step { before, action, receiver, after, .. }, miss) in outcomes {
        let step = (before.fingerprint(), action.name(), receiver.bounds.at(50, 50), after.fingerprint());
        *distinct.entry(step).or_insert(true) &= miss.is_none();
    }
    let same = outcomes.iter().filter(|(_, miss)| miss.is_none()).count();
    json!({
        "steps": outcomes.len(), "same": same, "share": ratio(same, outcomes.len()),
        "distinct_steps": distinct.len(), "distinct_same": distinct.values().filter(|is_same| **is_same).count(),
    })
}

/// The numbers of the steps, by cause and then by difference.
fn misses(outcomes: &[Outcome]) -> Value {
    let mut groups = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
    for (step, miss) in outcomes {
        if let Some(Miss { cause, difference }) = miss {
            groups.entry(cause).or_default().entry(difference).or_default().push(step.number);
        }
    }
    json!(groups)
}
