//! The log buffers.

use std::collections::VecDeque;

use super::{SYSTEM_PID, System};
use crate::clock::Date;

const LINES_PER_BUFFER: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Buffer {
    Main,
    System,
    Crash,
    Events,
}

impl Buffer {
    pub(crate) const ALL: [Self; 4] = [Self::Main, Self::System, Self::Crash, Self::Events];

    pub(crate) fn name(self) -> &'static str {
        ["main", "system", "crash", "events"][self as usize]
    }
}

#[derive(Clone)]
pub(crate) struct Line {
    pub number: u64,
    pub buffer: Buffer,
    pub date: Date,
    pub pid: u32,
    pub level: char,
    pub tag: &'static str,
    pub text: String,
}

#[derive(Clone, Default)]
pub(crate) struct Log {
    buffers: [VecDeque<Line>; 4],
    /// The number of the next line.
    pub written: u64,
}

impl Log {
    pub(crate) fn since(&self, number: u64, buffers: &[Buffer]) -> Vec<Line> {
        let newest =
            |buffer: &Buffer| self.buffers[*buffer as usize].iter().rev().take_while(|line| line.number >= number);
        let mut lines: Vec<_> =
            Buffer::ALL.iter().filter(|buffer| buffers.contains(buffer)).flat_map(newest).cloned().collect();
        lines.sort_by_key(|line| line.number);
        lines
    }

    pub(crate) fn clear(&mut self, buffers: &[Buffer]) {
        buffers.iter().for_each(|buffer| self.buffers[*buffer as usize].clear());
    }
}

impl System {
    pub(crate) fn log(&mut self, buffer: Buffer, pid: u32, level: char, tag: &'static str, message: &str) {
        let date = self.date();
        let lines = &mut self.log.buffers[buffer as usize];
        for text in message.lines() {
            if lines.len() == LINES_PER_BUFFER {
                lines.pop_front();
            }
            lines.push_back(Line { number: self.log.written, buffer, date, pid, level, tag, text: text.into() });
            self.log.written += 1;
        }
        self.alerts.notify_waiters();
    }

    pub(super) fn log_system(&mut self, level: char, tag: &'static str, message: &str) {
        self.log(Buffer::System, SYSTEM_PID, level, tag, message);
    }
}
