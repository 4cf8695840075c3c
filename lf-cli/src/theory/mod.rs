//! `lf infer`, `erase`, `equal`, `canonical`, `derive` and `verify`.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand, ValueEnum};
use lf_driver::files::is_list;
use lf_driver::questions::Latex;
use lf_driver::{Dialect, Session, Verdict};
use lf_theory::{Answer, Question, Request, TreeFormat};

use crate::flags::Flags;
use crate::output;

#[derive(Subcommand)]
pub enum Command {
    /// Print the type or kind of a term
    Infer {
        #[command(flatten)]
        about: About,
        /// Show implicit arguments
        #[arg(long)]
        explicit: bool,
        #[command(flatten)]
        tracing: Tracing,
    },
    /// Print the simple type or kind that erasing a type's or kind's dependencies leaves
    Erase {
        #[command(flatten)]
        about: About,
    },
    /// Decide whether two terms are equal, or show where they first differ
    Equal {
        #[command(flatten)]
        about: About,
        /// The term to compare it with
        #[arg(allow_hyphen_values = true)]
        other: String,
        #[command(flatten)]
        tracing: Tracing,
    },
    /// Print the β-normal, η-long form of a term, with definitions unfolded
    Canonical {
        #[command(flatten)]
        about: About,
        /// Give each λ its label
        #[arg(long)]
        labels: bool,
        /// Show implicit arguments
        #[arg(long)]
        explicit: bool,
        #[command(flatten)]
        tracing: Tracing,
    },
    /// Print the derivation of a term's type or of its equality with another, or the proof of a theorem
    Derive {
        /// A file, a `.cfg` list or a folder; `-` is standard input
        file: PathBuf,
        /// A term in the file's syntax
        #[arg(allow_hyphen_values = true, required_unless_present = "theorem")]
        term: Option<String>,
        /// The term that it equals
        #[arg(allow_hyphen_values = true)]
        other: Option<String>,
        /// How to write the derivation
        #[arg(long, value_enum, default_value_t = Format::Text)]
        format: Format,
        /// The free variables, as in '{x:A} {y:B}'
        #[arg(long)]
        context: Option<String>,
        /// Print what has been proved of this family, and its proof by cases
        #[arg(long, value_name = "NAME", allow_hyphen_values = true, conflicts_with_all = ["term", "format", "context"])]
        theorem: Option<String>,
        #[command(flatten)]
        flags: Flags,
    },
    /// Verify a stored derivation rule by rule, and print the judgment that it proves
    Verify {
        /// The file whose declarations the derivation must carry
        file: PathBuf,
        /// What `derive --format json` writes; `-` is standard input
        derivation: PathBuf,
        /// Require the judgment to be in this context, as in '{x:A} {y:B}'
        #[arg(long)]
        context: Option<String>,
        #[command(flatten)]
        flags: Flags,
    },
}

/// A term in a context, over a signature.
#[derive(Args)]
pub struct About {
    /// A file, a `.cfg` list or a folder; `-` is standard input
    file: PathBuf,
    /// A term in the file's syntax
    #[arg(allow_hyphen_values = true)]
    term: String,
    /// The free variables, as in '{x:A} {y:B}'
    #[arg(long)]
    context: Option<String>,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// One numbered step a line
    Text,
    /// A document of proof trees
    Latex,
    /// Proof trees, as a fragment for mathpartir
    Mathpartir,
    /// With the declarations that it needs, for `verify`
    Json,
}

/// Whether and how to show the run of the paper's algorithm.
#[derive(Args, Clone, Copy)]
pub struct Tracing {
    /// Print each judgment of the algorithm
    #[arg(long)]
    trace: bool,
    /// How to write the trace
    #[arg(long, value_enum, requires = "trace")]
    format: Option<TraceFormat>,
}

#[derive(Clone, Copy, ValueEnum)]
enum TraceFormat {
    /// One judgment a line, with its premises below it
    Text,
    /// A document of proof trees
    Latex,
    /// Proof trees, as a fragment for mathpartir
    Mathpartir,
}

impl Tracing {
    fn format(self) -> Option<TreeFormat> {
        self.trace.then_some(match self.format {
            None | Some(TraceFormat::Text) => TreeFormat::Text,
            Some(TraceFormat::Latex) => TreeFormat::Latex(Latex::Document),
            Some(TraceFormat::Mathpartir) => TreeFormat::Latex(Latex::Mathpartir),
        })
    }
}

pub fn run(command: &Command) -> Verdict {
    match *command {
        Command::Infer { ref about, explicit, tracing } => ask(about, Request::Infer, explicit, tracing.format()),
        Command::Erase { ref about } => ask(about, Request::Erase, false, None),
        Command::Equal { ref about, ref other, tracing } => {
            ask(about, Request::Equal { right: other }, false, tracing.format())
        }
        Command::Canonical { ref about, labels, explicit, tracing } => {
            ask(about, Request::Canonical { labels }, explicit, tracing.format())
        }
        Command::Derive { ref file, ref flags, theorem: Some(ref name), .. } => {
            let (session, _output) = flags.load(&[file]);
            answer(session, |session| lf_theory::theorem(session, name))
        }
        Command::Derive { ref file, ref term, ref other, format, ref context, ref flags, theorem: None } => {
            let term = term.clone().unwrap_or_default();
            let about = &About { file: file.clone(), term, context: context.clone(), flags: flags.clone() };
            let right = other.as_deref();
            let request = match format {
                Format::Text => Request::Derive { right, format: TreeFormat::Text },
                Format::Latex => Request::Derive { right, format: TreeFormat::Latex(Latex::Document) },
                Format::Mathpartir => Request::Derive { right, format: TreeFormat::Latex(Latex::Mathpartir) },
                Format::Json => Request::Certify { right },
            };
            ask(about, request, false, None)
        }
        Command::Verify { ref file, ref derivation, ref context, ref flags } => {
            let mut session = session_for_terms(flags);
            if is_explicit(file, flags) {
                session.leave_unchecked();
            }
            let (session, _output) = flags.load_into(session, &[file]);
            let path = Some(derivation.as_path()).filter(|&path| path != Path::new("-"));
            answer(session, |session| lf_theory::verify(session, path, context.as_deref()))
        }
    }
}

/// Answers and stored derivations have whole terms, however those are shared.
fn session_for_terms(flags: &Flags) -> Session {
    let mut session = Session::new(flags.options());
    session.forgo_parts();
    session
}

/// Whether all that is loaded is explicit LF, which can be read without the kernel.
fn is_explicit(file: &Path, flags: &Flags) -> bool {
    let options = flags.options();
    let is_listing = file.is_dir() || is_list(file);
    options.dialect.unwrap_or(Dialect::of(file)) == Dialect::Lf && !is_listing && options.config.is_none()
}

fn ask(about: &About, request: Request<'_>, explicit: bool, trace: Option<TreeFormat>) -> Verdict {
    let (session, _output) = about.flags.load_into(session_for_terms(&about.flags), &[&about.file]);
    let context = about.context.as_deref().unwrap_or_default();
    answer(session, |session| {
        lf_theory::ask(session, &Question { context, term: &about.term, request, explicit, trace })
    })
}

/// Prints the answer, unless the signature has not been loaded whole.
fn answer(mut session: Session, question: impl FnOnce(&mut Session) -> Answer) -> Verdict {
    if session.has_whole_signature() {
        let Answer { text, diagnostics, .. } = question(&mut session);
        output::print_source(&text);
        diagnostics.into_iter().for_each(|diagnostic| session.report(diagnostic));
    }
    session.summary().verdict()
}
