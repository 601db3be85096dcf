//! An app for what a team has to tell Sidetrip: a login, a nagging dialog, a button never to press, and a page behind
//! a code. It is built with JaCoCo, and its labels are markup, script and shell text.

use super::{Blueprint, bug::*};
use crate::kit::*;

pub(crate) const BLUEPRINT: Blueprint = Blueprint {
    package: "org.example.bank",
    label: "Bank",
    activities: &[".MainActivity", ".PayeesActivity", ".SafeActivity", ".DebugActivity"],
    permissions: &[],
    bugs: &[
        Bug::new(
            "payee-above-removed",
            WRONG_ITEM,
            &[
                "type User=ada@example.org",
                "type Password=correct horse 9",
                "tap Sign in",
                "tap Later",
                "tap Payees",
                "tap Remove Bob",
            ],
        ),
        Bug::new(
            "safe-forgets-on-rotation",
            LIFECYCLE,
            &[
                "type User=ada@example.org",
                "type Password=correct horse 9",
                "tap Sign in",
                "tap Later",
                "type Code=4711",
                "tap Open safe",
                "tap Gold",
                "rotate",
            ],
        ),
    ],
    start: Host::<Bank>::start,
};

const USER: &str = "ada@example.org";
const PASSWORD: &str = "correct horse 9";
const CODE: &str = "4711";
const PAYEES: [&str; 3] = ["<img src=x onerror=alert(1)></td></svg>", "Bob", "- a: '${x}' $(id) `id` \"#|*[b](c)"];

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Login,
    Home,
    Payees,
    Safe,
}

#[derive(Clone, Default)]
struct Bank {
    page: Page,
    user: String,
    password: String,
    code: String,
    is_nagging: bool,
    removed: Vec<&'static str>,
    has_gold: bool,
}

#[derive(Clone)]
enum Message {
    User(String),
    Password(String),
    Code(String),
    SignIn,
    Later,
    Go(Page),
    OpenSafe,
    Remove(usize),
    Gold,
    LogOut,
}

impl Program for Bank {
    type Message = Message;
    const HAS_JACOCO: bool = true;

    fn view(&self, _: &Context) -> Screen<Message> {
        let form = |fields: Vec<Widget<Message>>| column(fields).padding(16, 16).gap(12);
        match self.page {
            Page::Login => Screen::new(
                ".MainActivity",
                "Welcome",
                form(vec![
                    field("user", "User", &self.user, Message::User),
                    field("password", "Password", &self.password, Message::Password).with(|view| view.password = true),
                    button("sign_in", "Sign in", Message::SignIn),
                ]),
            ),
            Page::Home => {
                let nag = Dialog::new("Enjoying Bank?", Message::Later)
                    .negative("Later", Message::Later)
                    .positive("Rate", Message::Later);
                Screen::new(
                    ".MainActivity",
                    "Accounts",
                    form(vec![
                        caption("who", format!("Signed in as {}", self.user)),
                        button("payees", "Payees", Message::Go(Page::Payees)),
                        field("code", "Code", &self.code, Message::Code),
                        button("open_safe", "Open safe", Message::OpenSafe),
                        text_button("log_out", "Log out", Message::LogOut),
                    ]),
                )
                .dialog(self.is_nagging.then_some(nag))
            }
            Page::Payees => {
                let rows = self.payees().into_iter().enumerate().map(|(index, name)| {
                    let remove = glyph_button("remove", '×', &format!("Remove {name}"), Message::Remove(index));
                    slim_card("payee", [text("name", name).wide(), remove])
                });
                Screen::new(".PayeesActivity", "</title><b>Payees", list("list", rows).padding(16, 16))
                    .up(Message::Go(Page::Home))
            }
            Page::Safe => Screen::new(
                ".SafeActivity",
                "Safe",
                form(vec![check_box("gold", "Gold", self.has_gold, Message::Gold)]),
            )
            .up(Message::Go(Page::Home)),
        }
    }

    fn update(&mut self, message: Message, context: &mut Context) {
        match message {
            Message::User(user) => self.user = user,
            Message::Password(password) => self.password = password,
            Message::Code(code) => self.code = code,
            Message::SignIn if (&*self.user, &*self.password) == (USER, PASSWORD) => {
                (self.page, self.is_nagging) = (Page::Home, true)
            }
            Message::OpenSafe if self.code == CODE => self.page = Page::Safe,
            Message::SignIn | Message::OpenSafe => {}
            Message::Later => self.is_nagging = false,
            Message::Go(page) => self.page = page,
            Message::Remove(index) => {
                let slip = usize::from(context.has_bug("payee-above-removed"));
                self.removed.push(self.payees()[index.saturating_sub(slip)]);
            }
            Message::Gold => self.has_gold = !self.has_gold,
            // A crash, so that no press can go unnoticed.
            Message::LogOut => {
                let stack = format!(
                    "java.lang.IllegalStateException: logged out with {}\n\tat org.example.bank.Session.end(Session.java:9)",
                    self.password
                );
                context.request(Request::Throw { suffix: "", stack });
            }
        }
    }

    fn restarted(&self, _: &Context) -> Self {
        match self.page {
            Page::Login => Self::default(),
            _ => Self { page: Page::Home, code: String::new(), is_nagging: true, ..self.clone() },
        }
    }

    fn recreate(&mut self, context: &mut Context) {
        self.has_gold &= self.page != Page::Safe || !context.has_bug("safe-forgets-on-rotation");
    }
}

impl Bank {
    fn payees(&self) -> Vec<&'static str> {
        PAYEES.into_iter().filter(|name| !self.removed.contains(name)).collect()
    }
}
