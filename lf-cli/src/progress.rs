//! The line that shows how far a long run has come. It is drawn only on a terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use lf_driver::Source;
use lf_driver::internal::escape;

const FIRST_DRAWING: Duration = Duration::from_secs(1);
const REDRAWING: Duration = Duration::from_millis(200);
/// The most characters of a file's name, so that the line does not wrap.
const LONGEST_NAME: usize = 32;
const ERASE: &str = "\r\x1b[K";

/// The terminal's last line, of which a process has one.
static LINE: Mutex<Line> = Mutex::new(Line { stage: Stage::Waiting, is_drawn: false, has_ticker: false });

pub struct Line {
    stage: Stage,
    is_drawn: bool,
    has_ticker: bool,
}

enum Stage {
    /// For input, which may be typed on the same terminal.
    Waiting,
    Checking(Arc<Source>, usize),
    Answering,
}

fn line() -> MutexGuard<'static, Line> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Notes where checking has come to.
pub fn reach(source: &Arc<Source>, offset: usize) {
    line().stage = Stage::Checking(source.clone(), offset);
}

/// Notes that the files are loaded.
pub fn finish_loading() {
    line().stage = Stage::Answering;
}

/// Erases the line, and keeps it away for as long as the result is held.
pub fn hide() -> MutexGuard<'static, Line> {
    let mut line = line();
    if std::mem::take(&mut line.is_drawn) {
        let _ = io::stderr().write_all(ERASE.as_bytes());
    }
    line
}

/// Shows progress during a command that does not talk to the user.
pub fn shown<T>(command: impl FnOnce() -> T) -> T {
    let _ticker = Ticker::start();
    command()
}

/// Draws the line, from a second after its start until it is dropped. One started under another does nothing.
pub struct Ticker(Option<(Sender<()>, JoinHandle<()>)>);

impl Ticker {
    pub fn start() -> Ticker {
        if !io::stderr().is_terminal() || std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
            return Ticker(None);
        }
        if std::mem::replace(&mut line().has_ticker, true) {
            return Ticker(None);
        }
        line().stage = Stage::Waiting;
        let (start, (stop, stopped)) = (Instant::now(), mpsc::channel());
        let tick = move || {
            let mut wait = FIRST_DRAWING;
            while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                draw(start.elapsed());
                wait = REDRAWING;
            }
        };
        Ticker(thread::Builder::new().spawn(tick).ok().map(|thread| (stop, thread)))
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
            hide().has_ticker = false;
        }
    }
}

fn draw(elapsed: Duration) {
    let mut line = line();
    let doing = match &line.stage {
        Stage::Waiting => return,
        Stage::Checking(source, offset) => {
            let name = source.path().file_name().unwrap_or_default().to_string_lossy();
            let name: String = escape(&name).chars().take(LONGEST_NAME).collect();
            format!(
                "checking {name} from line {}, {}%",
                source.position(*offset).line,
                offset * 100 / source.text().len().max(1)
            )
        }
        Stage::Answering => "working".into(),
    };
    let text = format!("{ERASE}{doing} ({} s)", elapsed.as_secs());
    line.is_drawn = io::stderr().write_all(text.as_bytes()).is_ok();
}
