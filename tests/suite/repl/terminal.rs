//! The real binary in a pseudo-terminal, and the screen that it draws.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use pty_process::blocking::{Command, open};

/// Only so that a test that would hang fails.
const GIVE_UP: Duration = Duration::from_secs(120);

pub const UP: &str = "\x1b[A";
pub const RIGHT: &str = "\x1b[C";
pub const LEFT: &str = "\x1b[D";

pub struct Terminal {
    child: std::process::Child,
    keys: Sender<Vec<u8>>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    /// Everything written, and how much of it has been searched.
    pub bytes: Vec<u8>,
    searched: usize,
    pub folder: tempfile::TempDir,
}

#[derive(Default)]
pub struct Setup<'a> {
    pub columns: Option<u16>,
    pub rows: Option<u16>,
    pub arguments: &'a [&'a str],
    pub variables: &'a [(&'a str, &'a str)],
    pub files: &'a [(&'a str, &'a str)],
}

impl Setup<'_> {
    pub fn spawn(self) -> Terminal {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in self.files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let (rows, columns) = (self.rows.unwrap_or(24), self.columns.unwrap_or(80));
        let (pty, pts) = open().unwrap();
        pty.resize(pty_process::Size::new(rows, columns)).unwrap();
        let command = Command::new(env!("CARGO_BIN_EXE_fa")).env_clear().current_dir(folder.path());
        let command = command
            .envs([("HOME", folder.path()), ("TMPDIR", folder.path())])
            .env("TERM", "xterm-256color");
        let child =
            command.envs(self.variables.iter().copied()).args(self.arguments).spawn(pts).unwrap();

        let pty = std::sync::Arc::new(pty);
        let ((keys, typed), (written, output)) = (mpsc::channel::<Vec<u8>>(), mpsc::channel());
        let keyboard = pty.clone();
        std::thread::spawn(move || typed.iter().try_for_each(|keys| (&*keyboard).write_all(&keys)));
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 14];
            while let Ok(count @ 1..) = (&*pty).read(&mut buffer) {
                let _ = written.send(buffer[..count].to_vec());
            }
        });
        let parser = vt100::Parser::new(rows.try_into().unwrap(), columns.try_into().unwrap(), 0);
        Terminal { child, keys, output, parser, bytes: Vec::new(), searched: 0, folder }
    }

    pub fn start(self) -> Terminal {
        let mut terminal = self.spawn();
        terminal.wait_for_prompt();
        terminal
    }
}

pub fn start() -> Terminal {
    Setup::default().start()
}

impl Terminal {
    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.searched = self.bytes.len();
        self.keys.send(keys.into()).unwrap();
        self
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    /// The rows of the screen, without the blank ones at the end.
    pub fn text(&self) -> String {
        let rows = self.screen().rows(0, self.screen().size().1.get());
        rows.map(|row| row.trim_end().to_string() + "\n").collect::<String>().trim_end().into()
    }

    #[track_caller]
    pub fn wait_until(&mut self, is_ready: impl Fn(&Self) -> bool) -> &mut Self {
        while !is_ready(self) {
            let Ok(bytes) = self.output.recv_timeout(GIVE_UP) else {
                panic!("gave up on this screen:\n{}", self.text())
            };
            self.parser.process(&bytes);
            self.bytes.extend(bytes);
        }
        self
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        self.wait_until(|terminal| terminal.text().contains(text))
    }

    /// What has been written since the last keys.
    pub fn fresh(&self) -> String {
        String::from_utf8_lossy(&self.bytes[self.searched..]).into()
    }

    /// Waits for an input to have ended, and for the next to have begun.
    #[track_caller]
    pub fn wait_for_prompt(&mut self) -> &mut Self {
        self.wait_until(|terminal| {
            let is_dumb = !terminal.bytes.contains(&0x1b);
            let has_begun =
                || terminal.fresh().contains(if is_dumb { "\nfa> " } else { "\x1b[?2004h" });
            terminal.text().ends_with("\nfa>")
                && terminal.screen().cursor_position().1 == 4
                && has_begun()
        })
    }

    /// Types `input` and Enter, and gives the rows between it and the next prompt.
    #[track_caller]
    pub fn enter(&mut self, input: &str) -> String {
        self.send(&format!("{input}\r")).wait_for_prompt().answer()
    }

    pub fn answer(&self) -> String {
        let text = format!("\n{}", self.text());
        let text = text.strip_suffix("\nfa>").unwrap();
        let after_input = text.rsplit_once("\nfa>").map_or(text, |(_, rest)| rest);
        after_input.split_once('\n').map_or("", |(_, answer)| answer).into()
    }

    /// The cell where `text` last starts on the screen.
    pub fn cell(&self, text: &str) -> vt100::Cell {
        let screen = self.text();
        let before = &screen[..screen.rfind(text).unwrap()];
        let column = before.rsplit('\n').next().unwrap().chars().count();
        self.screen().cell(before.matches('\n').count() as u16, column as u16).unwrap().clone()
    }

    pub fn file(&self, name: impl AsRef<Path>) -> String {
        std::fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        self.bytes.extend(self.output.iter().flatten());
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
