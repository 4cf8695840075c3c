//! Directives that are malformed, missing, or not allowed.

use lf_core::Const;
use lf_elab::{FileId, Place};
use lf_meta::directives::{OrderError, Reason, Refusal};
use lf_meta::findings::Requirement;
use lf_report::{Diagnostic, counted};
use lf_syntax::Span;
use lf_syntax::directive::Mode;
use lf_unify::{Meaning, Sort};

use super::freezing::{freeze_violation, too_late};
use super::{View, argument, call_pattern, explicit_arity, named, with_directive};
use crate::wording::{limit, quote};

/// The message for a refused directive, unless it is about a name or a term, which the loader reports.
pub fn refusal(view: View<'_>, file: FileId, keyword: &str, refusal: &Refusal) -> Option<Diagnostic> {
    let at = |span| Place { file, span };
    let place = at(refusal.span);
    Some(match refusal.reason {
        Reason::Unresolved(_) | Reason::NotReconstructed => return None,
        Reason::WrongSort(constant, wanted) => wrong_sort(view, constant, wanted, keyword, place),
        Reason::Defined(family) => defined_family(view, family, keyword, place),
        Reason::Lacks(family, requirement) => {
            let said = lacks(view, family, requirement, &format!("`{keyword}`")).label(place, "");
            with_new_world(view, said, (family, requirement), place, keyword)
        }
        Reason::PatternArity(family, arity, given) => pattern_arity(view, family, arity, given, place),
        Reason::ModeCount(family, count, given) => mode_count(view, family, count, given, place),
        Reason::InconsistentModes(family, mode, user) => {
            inconsistent_modes(view, family, (mode, place), (user.0, at(user.1)))
        }
        Reason::UniqueMode => unique_mode(keyword, place),
        Reason::RepeatedName(first) => repeated_mode_name(place, at(first)),
        Reason::FullFormArguments => full_form_arguments(place),
        Reason::IndefiniteMode(family, position) => indefinite_mode(view, family, position, place),
        Reason::BadOrder(error, families) => bad_order(view, file, error, families),
        Reason::OrderNotInput(family) => order_not_input(view, family, place),
        Reason::OrdersDiffer => orders_differ(place),
        Reason::TooLate(family) => too_late(view, family, keyword, place),
        Reason::Frozen(violation) => freeze_violation(view, violation, place),
        Reason::Limit(reached) => limit(view.options, reached, "reading the modes", place),
    })
}

/// The caller says where. `user` describes the directive that needs the other.
pub fn lacks(view: View<'_>, family: Const, requirement: Requirement, user: &str) -> Diagnostic {
    let (name, pattern) = (view.names.text(family), call_pattern(view, family, None));
    let modes = || (1..=explicit_arity(view, family)).map(|at| format!(" +X{at}")).collect::<String>();
    let total = || format!("`%total {{}} {pattern}.`, with an order if it is recursive");
    let (missing, remedy) = match requirement {
        Requirement::Mode => ("`%mode`", format!("`%mode {name}{}.`, with `-` for each output", modes())),
        Requirement::Uniqueness => {
            ("`%unique`", format!("`%unique {name}{}.`, with `-1` for each unique output", modes()))
        }
        Requirement::World => ("`%worlds`", format!("`%worlds () {pattern}.`, with any blocks that it needs")),
        Requirement::Order => ("`%terminates` or `%total`", total()),
        Requirement::Totality => ("`%total`", total()),
        Requirement::Reduction => ("`%reduces`", format!("a `%reduces` for `{name}`")),
    };
    Diagnostic::error("missing-directive", format!("{} has no {missing}, which {user} needs", named(view, family)))
        .help(format!("first declare {remedy}"))
}

/// If a family lacks a world, offers an empty one before the directive that needs it, which holds `place`.
pub fn with_new_world(
    view: View<'_>,
    said: Diagnostic,
    lack: (Const, Requirement),
    place: Place,
    keyword: &str,
) -> Diagnostic {
    let before = &view.sources[place.file].text()[..place.span.start as usize];
    let Some(start) = before.rfind(keyword).filter(|_| lack.1 == Requirement::World) else { return said };
    let start = before[..start].trim_end().strip_suffix("%trustme").map_or(start, str::len);
    let world = format!("%worlds () {}.", call_pattern(view, lack.0, None));
    said.fix(format!("Add {world}"), Place { span: Span::new(start, start), ..place }, world + "\n")
}

pub fn defined_family(view: View<'_>, family: Const, keyword: &str, place: Place) -> Diagnostic {
    let (name, entry) = (named(view, family), view.signature.entry(family));
    let target = entry.target.map_or("the declared family".into(), |target| named(view, target));
    let (message, help) = match entry.meaning {
        Meaning::Abbreviation(_) => (
            format!("`{keyword}` needs a declared family, but {name} is an abbreviation"),
            format!("name {target} instead"),
        ),
        _ => (
            format!("`{keyword}` cannot see through {name}, a family that is defined with `=`"),
            format!("define {name} with `%abbrev`, and name {target} in directives"),
        ),
    };
    Diagnostic::error("defined-family", message)
        .label(place, "")
        .label(view.names.entry(family).place, "defined here")
        .help(help)
}

fn wrong_sort(view: View<'_>, constant: Const, wanted: Sort, keyword: &str, place: Place) -> Diagnostic {
    let noun = |sort| match sort {
        Sort::Family => "a type family",
        Sort::Object => "an object",
        Sort::Block => "a block",
    };
    let (name, found) = (named(view, constant), noun(view.signature.entry(constant).sort));
    let said =
        Diagnostic::error("wrong-level", format!("`{keyword}` needs {} here, but {name} is {found}", noun(wanted)))
            .label(place, "")
            .label(view.names.entry(constant).place, "declared here");
    if wanted == Sort::Block {
        said.help("declare the assumptions as in `%block b : block {x:A}.`, and name `b`")
    } else {
        said
    }
}

pub fn needs_unsafe(keyword: &str, place: Place) -> Diagnostic {
    Diagnostic::undecided("needs-unsafe", format!("`{keyword}` needs --unsafe"))
        .label(place, "checking goes on as if this held")
        .help("pass --unsafe to take it on trust; the summary will list it")
}

/// A warning for each of the first few families. The last lists the others.
pub fn theorems_without_total(view: View<'_>, families: &[Const]) -> Vec<Diagnostic> {
    const SHOWN: usize = 3;
    let others = |position| if position + 1 == SHOWN { &families[SHOWN..] } else { &[] };
    families
        .iter()
        .take(SHOWN)
        .enumerate()
        .map(|(at, &family)| theorem_without_total(view, family, others(at)))
        .collect()
}

fn theorem_without_total(view: View<'_>, family: Const, others: &[Const]) -> Diagnostic {
    /// The most further families that are named.
    const LISTED: usize = 20;
    let message = format!("{} looks like a theorem, but has no `%total`, so it is not proved", named(view, family));
    let pattern = call_pattern(view, family, None);
    let has_world = view.development.stated_at(family, Requirement::World).is_some();
    let worlds = if has_world { String::new() } else { format!("`%worlds () {pattern}.` and ") };
    let said = Diagnostic::warning("theorem-without-total", message)
        .label(view.names.entry(family).place, "has a mode, and relates derivations")
        .help(format!("after its clauses add {worlds}`%total {{}} {pattern}.`, with an order if it is recursive"));
    if others.is_empty() {
        return said;
    }
    let listed: Vec<String> = others.iter().take(LISTED).map(|&other| named(view, other)).collect();
    let more = if others.len() > LISTED { ", …" } else { "" };
    said.note(format!("so it is with {} more: {}{more}", others.len(), listed.join(", ")))
}

fn bad_mode(message: String, place: Place, label: &str) -> Diagnostic {
    Diagnostic::error("bad-mode", message).label(place, label)
}

fn mode_count(view: View<'_>, family: Const, count: usize, given: usize, place: Place) -> Diagnostic {
    let takes = counted(count, "explicit argument");
    bad_mode(format!("{} takes {takes}, but is given {}", named(view, family), counted(given, "mode")), place, "")
        .label(view.names.entry(family).place, "declared here")
        .help("give one mode for each argument that is written in a clause; those of the implicit ones follow")
}

fn inconsistent_modes(view: View<'_>, family: Const, index: (Mode, Place), user: (Mode, Place)) -> Diagnostic {
    let sign = match user.0 {
        Mode::Input => "+",
        Mode::Output => "-",
        Mode::UniqueOutput => "-1",
        Mode::Unrestricted => "*",
    };
    let [first, second] = [index, user].map(|(_, place)| quote(view.sources.text(place)));
    bad_mode(format!("the type of {second} mentions {first}, whose mode is weaker"), index.1, "")
        .label(user.1, "an object is known only if its type is")
        .label(view.names.entry(family).place, "declared here")
        .help(format!("give both the mode `{sign}`"))
}

fn unique_mode(keyword: &str, place: Place) -> Diagnostic {
    bad_mode(format!("`{keyword}` does not take the mode `-1`"), place, "")
        .help("write `-` here, and state uniqueness with `%unique` after the `%worlds`")
}

fn repeated_mode_name(again: Place, first: Place) -> Diagnostic {
    bad_mode("two arguments have the same name".into(), again, "").label(first, "the first").help("rename one")
}

fn full_form_arguments(place: Place) -> Diagnostic {
    bad_mode("the full form of a mode ends in a family that is applied to its variables".into(), place, "")
        .help("bind each argument with a mode, the implicit ones too, as in `+{N:nat} -{D:even N} a D`")
}

fn indefinite_mode(view: View<'_>, family: Const, position: usize, place: Place) -> Diagnostic {
    let (which, name) = (argument(view, family, position), named(view, family));
    let said =
        bad_mode(format!("`%total` needs inputs and outputs, but {which} of {name} has the mode `*`"), place, "");
    with_directive(view, said, family, Requirement::Mode, "the modes").help("make it `+` or `-`")
}

fn bad_pattern(message: String, place: Place) -> Diagnostic {
    Diagnostic::error("bad-call-pattern", message).label(place, "")
}

fn pattern_arity(view: View<'_>, family: Const, arity: usize, given: usize, place: Place) -> Diagnostic {
    let takes = counted(arity, "explicit argument");
    bad_pattern(format!("{} takes {takes}, but its call pattern has {given}", named(view, family)), place)
        .label(view.names.entry(family).place, "declared here")
        .help(format!("the pattern has the form `{}`", call_pattern(view, family, None)))
}

fn bad_order(view: View<'_>, file: FileId, error: OrderError, families: usize) -> Diagnostic {
    let place = |span: Span| Place { file, span };
    let text = |span| quote(view.sources.text(place(span)));
    match error {
        OrderError::Repeated(name, first) => {
            bad_pattern(format!("{} names two arguments", text(name.span)), place(name.span))
                .label(place(first), "the first")
                .help("give each its own name; an order joins those of several families as `(X Y)`")
        }
        OrderError::Unbound(name) => {
            bad_pattern(format!("{} names no argument of a call pattern", text(name.span)), place(name.span))
                .help("put it in the pattern, in place of the argument that is meant")
        }
        OrderError::NotOneEach(span) => {
            let help = match families {
                1 => "to compare several arguments, write `{X Y}` (lexicographic) or `[X Y]` (simultaneous)",
                _ => "write `(X Y)` with one variable from each call pattern",
            };
            bad_pattern(format!("{} must name exactly one argument of each family", text(span)), place(span)).help(help)
        }
    }
}

fn order_not_input(view: View<'_>, family: Const, place: Place) -> Diagnostic {
    let (variable, name) = (quote(view.sources.text(place)), named(view, family));
    let said = bad_pattern(format!("{variable} is not an input of {name}, so it cannot show termination"), place);
    with_directive(view, said, family, Requirement::Mode, "the modes").help("name an argument whose mode is `+`")
}

fn orders_differ(place: Place) -> Diagnostic {
    bad_pattern("the two sides of `%reduces` differ in shape".into(), place)
        .help("use the same brackets and the same number of variables on both sides")
}
