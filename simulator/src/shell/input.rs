//! `input`.

use std::time::Duration;

use super::{Output, Shell};
use crate::{
    clock::latency,
    system::{Input, key},
    ui::Point,
};

impl Shell<'_> {
    pub(super) async fn input(&mut self, arguments: &[&str]) -> Output {
        let api = self.device.profile().api;
        let has_source = matches!(arguments.first(), Some(&("touchscreen" | "keyboard")));
        let [command, arguments @ ..] = &arguments[usize::from(has_source)..] else { return Output::unknown(&[]) };
        let input = parse(api, command, arguments);
        let held = if let Ok(Input::Stroke { held, .. }) = input { held } else { Duration::ZERO };
        self.spend(held + if api >= 31 { latency::INPUT } else { latency::JAVA_INPUT }).await;
        match input.and_then(|input| self.device.system().inject(input)) {
            Ok(()) => Output::default(),
            Err(exception) if api >= 31 => {
                Output::error(255, format!("\nException occurred while executing '{command}':\n{exception}\n"))
            }
            Err(exception) => {
                Output::error(1, format!("{exception}\n\tat com.android.commands.input.Input.main(Input.java:71)\n"))
            }
        }
    }
}

fn parse(api: u32, command: &str, arguments: &[&str]) -> Result<Input, &'static str> {
    const INVALID: &str = "java.lang.IllegalArgumentException: Invalid arguments for command";
    let number = |text: &str| text.parse::<f32>().map(|number| number as i32).map_err(|_| INVALID);
    let point = |x, y| -> Result<Point, &'static str> { Ok((number(x)?, number(y)?)) };
    let codes =
        || arguments.iter().filter(|word| !word.starts_with("--")).map(|name| key::parse(name)).collect::<Vec<_>>();
    match (command, arguments) {
        ("tap", [x, y]) => Ok(Input::tap(point(x, y)?)),
        ("swipe", [x1, y1, x2, y2, time @ ..]) => {
            let held =
                Duration::from_millis(time.first().map_or(Ok(300), |time| number(time))?.try_into().unwrap_or(300));
            Ok(Input::Stroke { from: point(x1, y1)?, to: point(x2, y2)?, held })
        }
        ("keyevent", [_, ..]) => Ok(Input::Keys(codes())),
        ("keycombination", _) if api >= 33 && codes() == [key::CTRL_LEFT, key::A] => Ok(Input::SelectAll),
        ("text", [text, ..]) if text.is_ascii() => Ok(Input::Text(text.replace("%s", " "))),
        ("text", [_, ..]) => Err("java.lang.NullPointerException: Attempt to get length of null array"),
        _ => Err(INVALID),
    }
}
