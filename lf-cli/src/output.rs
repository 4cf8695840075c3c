//! Where messages and results are written.

use std::io::{self, IsTerminal, Write};

use clap::ValueEnum;
use lf_driver::{Diagnostic, Format, Listener, Severity, Sources, Summary};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// With excerpts of the source
    Human,
    /// One line each: file:line:column: severity: message
    Short,
    /// One object a line, on standard output
    Json,
}

/// Writes messages in the chosen format.
pub struct Output {
    format: Format,
}

impl Output {
    pub fn new(format: MessageFormat) -> Output {
        let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        let format = match format {
            MessageFormat::Human if io::stderr().is_terminal() && !is_plain => Format::Coloured,
            MessageFormat::Human => Format::Human,
            MessageFormat::Short => Format::Short,
            MessageFormat::Json => Format::Json,
        };
        Output { format }
    }

    /// Writes the line that ends a check.
    pub fn summary(&self, summary: &Summary) {
        if self.format == Format::Json {
            self.diagnostic(&Diagnostic::new(Severity::Note, "summary", summary.to_string()), &Sources::default());
        } else {
            print(&format!("{summary}\n"));
        }
    }
}

impl Listener for Output {
    fn diagnostic(&self, diagnostic: &Diagnostic, sources: &Sources) {
        let text = diagnostic.render(sources, self.format);
        if self.format == Format::Json {
            print(&text);
        } else {
            let _ = io::stderr().write_all(text.as_bytes());
        }
    }
}

/// Writes to standard output, and tells whether anyone still reads it. Any failure but a closed pipe ends the run.
pub fn print(text: &str) -> bool {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Ok(()) => true,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => false,
        Err(error) => {
            let _ = writeln!(io::stderr(), "lf: error: cannot write to standard output: {error}");
            std::process::exit(2)
        }
    }
}
