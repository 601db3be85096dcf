//! An app with a button for each way to die.

use super::Blueprint;
use crate::kit::*;

pub(crate) const BLUEPRINT: Blueprint = Blueprint {
    package: "org.example.crasher",
    label: "Crasher",
    activities: &[".MainActivity"],
    permissions: &[],
    bugs: &[],
    start: Host::<Crasher>::start,
};

#[derive(Clone, Default)]
struct Crasher {
    count: u32,
}

#[derive(Clone)]
enum Message {
    Count,
    Throw,
    ThrowInSync,
    Segfault,
    Block,
    Browse,
}

impl Program for Crasher {
    type Message = Message;

    fn view(&self, _: &Context) -> Screen<Message> {
        let controls = [
            text("counter", format!("Count: {}", self.count)),
            button("count", "Count", Message::Count),
            button("java_crash", "Java crash", Message::Throw),
            button("sync_crash", "Sync crash", Message::ThrowInSync),
            button("native_crash", "Native crash", Message::Segfault),
            button("freeze", "Freeze", Message::Block),
            button("browse", "Open browser", Message::Browse),
        ];
        Screen::new(
            ".MainActivity",
            "Crasher",
            scroll("controls", column(controls.map(Widget::wide)).padding(16, 16).gap(12)),
        )
    }

    fn update(&mut self, message: Message, context: &mut Context) {
        let number = context.random % 10_000;
        match message {
            Message::Count => self.count += 1,
            Message::Throw => {
                let stack = format!(
                    "java.lang.IllegalStateException: No entry with id {number}\n\
                     \tat org.example.crasher.Store.load(Store.java:57)\n\
                     \tat org.example.crasher.MainActivity.onClick(MainActivity.java:42)\n\
                     \tat android.view.View.performClick(View.java:7448)"
                );
                context.request(Request::Throw { suffix: "", stack });
            }
            Message::ThrowInSync => {
                let stack = format!(
                    "java.lang.IllegalArgumentException: Unknown account {number}\n\
                     \tat org.example.crasher.SyncService.onStartCommand(SyncService.java:31)\n\
                     \tat android.app.ActivityThread.handleServiceArgs(ActivityThread.java:4329)"
                );
                context.request(Request::Throw { suffix: ":sync", stack });
            }
            Message::Segfault => context.request(Request::Segfault),
            Message::Block => context.request(Request::BlockMainThread),
            Message::Browse => context.request(Request::OpenBrowser),
        }
    }

    fn restarted(&self, _: &Context) -> Self {
        self.clone()
    }
}
