//! An open confirmation, inside a plan's progress.

use super::event::EventForm;
use super::form::each;
use super::recheck::{SignatureForm, TriggerForm};
use crate::confirm::{Confirmation, ShrinkStep, Shrinker, Stage};
use crate::oracles::Control;
use crate::ui::Key;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::ops::Range;

#[derive(Serialize, Deserialize)]
pub(super) struct ConfirmationForm {
    charge: SignatureForm,
    origin: Key,
    is_out: bool,
    trust: Option<u32>,
    trigger: Option<TriggerForm>,
    case: ShrinkerForm,
    stage: StageForm,
    #[serde(default)]
    controls: Vec<ControlForm>,
    /// Version 1 had these two in place of `controls`: whether to try shorter tests, and how many steps to repeat.
    #[serde(default, skip_serializing)]
    is_dead_control: bool,
    #[serde(default, skip_serializing)]
    blamed: usize,
}

impl From<&Confirmation> for ConfirmationForm {
    fn from(it: &Confirmation) -> Self {
        Self {
            charge: (&it.signature).into(),
            origin: it.origin,
            is_out: it.is_out,
            trust: it.trust,
            trigger: it.trigger.as_ref().map(Into::into),
            case: (&it.test).into(),
            stage: (&it.stage).into(),
            controls: each(&it.controls),
            is_dead_control: false,
            blamed: 0,
        }
    }
}

impl From<ConfirmationForm> for Confirmation {
    fn from(form: ConfirmationForm) -> Self {
        let test = Shrinker::from(form.case);
        let steps = test.steps.len();
        let repeated = test.steps[steps.saturating_sub(form.blamed)..].iter().map(|step| step.event.clone());
        let controls = match form.blamed {
            0 if form.is_dead_control => Control::shorter_tests(steps),
            0 => each(form.controls),
            _ => vec![Control::going_on(steps, repeated)],
        };
        Self {
            signature: form.charge.into(),
            origin: form.origin,
            is_out: form.is_out,
            trust: form.trust,
            trigger: form.trigger.map(Into::into),
            stage: form.stage.into(),
            controls,
            test,
        }
    }
}

#[derive(Serialize, Deserialize)]
enum StageForm {
    Guess,
    Repeat,
    Shrink(Range<usize>),
    Confirm,
}

impl From<&Stage> for StageForm {
    fn from(it: &Stage) -> Self {
        match it {
            Stage::Guess => Self::Guess,
            Stage::Repeat => Self::Repeat,
            Stage::Shrink(cut) => Self::Shrink(cut.clone()),
            Stage::Final => Self::Confirm,
        }
    }
}

impl From<StageForm> for Stage {
    fn from(form: StageForm) -> Self {
        match form {
            StageForm::Guess => Self::Guess,
            StageForm::Repeat => Self::Repeat,
            StageForm::Shrink(cut) => Self::Shrink(cut),
            StageForm::Confirm => Self::Final,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct ControlForm {
    without: Range<usize>,
    instead: Vec<EventForm>,
}

impl From<&Control> for ControlForm {
    fn from(it: &Control) -> Self {
        Self { without: it.without.clone(), instead: each(&it.instead) }
    }
}

impl From<ControlForm> for Control {
    fn from(form: ControlForm) -> Self {
        Self { without: form.without, instead: each(form.instead) }
    }
}

#[derive(Serialize, Deserialize)]
struct ShrinkerForm {
    steps: Vec<StepForm>,
    failed: BTreeSet<Key>,
    #[serde(default)]
    guesses: Vec<Vec<usize>>,
}

impl From<&Shrinker> for ShrinkerForm {
    fn from(it: &Shrinker) -> Self {
        Self { steps: each(&it.steps), failed: it.failed.clone(), guesses: it.guesses.clone() }
    }
}

impl From<ShrinkerForm> for Shrinker {
    fn from(form: ShrinkerForm) -> Self {
        Self { steps: each(form.steps), failed: form.failed, guesses: form.guesses }
    }
}

#[derive(Serialize, Deserialize)]
struct StepForm {
    event: EventForm,
    is_detour: bool,
    page: Key,
    needed: f32,
    shortcuts: Vec<usize>,
}

impl From<&ShrinkStep> for StepForm {
    fn from(it: &ShrinkStep) -> Self {
        Self {
            event: (&it.event).into(),
            is_detour: it.is_detour,
            page: it.page,
            needed: it.needed,
            shortcuts: it.shortcuts.clone(),
        }
    }
}

impl From<StepForm> for ShrinkStep {
    fn from(form: StepForm) -> Self {
        Self {
            event: form.event.into(),
            is_detour: form.is_detour,
            page: form.page,
            needed: form.needed,
            shortcuts: form.shortcuts,
        }
    }
}
