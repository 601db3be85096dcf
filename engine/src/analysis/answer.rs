//! What analysis says to a question about an app.

/// A layout often does not tell, and a guess that passes for knowledge becomes a false finding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Answer {
    Yes,
    No,
    Unknown,
}

impl Answer {
    /// For what can be seen to hold, but never be seen not to.
    pub(super) fn yes_or_unknown(is_seen: bool) -> Answer {
        if is_seen { Answer::Yes } else { Answer::Unknown }
    }

    pub(crate) fn is_yes(self) -> bool {
        self == Answer::Yes
    }

    pub(crate) fn is_no(self) -> bool {
        self == Answer::No
    }
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Answer {
        if holds { Answer::Yes } else { Answer::No }
    }
}
