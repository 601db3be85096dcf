//! A value that lapses by itself: a snackbar's content, or the fact that a page is still loading.

use std::time::Duration;

use super::Context;
use crate::clock::Date;

#[derive(Clone)]
pub(crate) struct Timed<T = ()>(Option<(T, Date)>);

impl<T> Default for Timed<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Timed<T> {
    pub(crate) fn new(value: T, millis: u64, context: &Context) -> Self {
        Self(Some((value, Date(context.date.0 + Duration::from_millis(millis)))))
    }

    pub(crate) fn get(&self, context: &Context) -> Option<&T> {
        self.0.as_ref().filter(|(_, ends)| context.date < *ends).map(|(value, _)| value)
    }

    pub(crate) fn is_on(&self, context: &Context) -> bool {
        self.get(context).is_some()
    }
}

impl Timed {
    /// A wait for content, of a different length each time and at most a second.
    pub(crate) fn loading(context: &Context) -> Self {
        Self::new((), 400 + context.random % 600, context)
    }
}
