//! The crate as its siblings use it: from surface terms to the kernel's, and back to text.

use lf_check::{Checker, Declaration};
use lf_core::packed::Builder;
use lf_core::{Const, Limits};
use lf_elab::twelf::{Error, ReconstructionFault, Reconstructor, TermDisplay};
use lf_elab::{Listing, Names, Place, Printer, Resolver, Unresolved, write_dedukti};
use lf_syntax::{DeclarationKind, Parser, parse_term};

const VECTORS: &str = "nat : type.  z : nat.  s : nat -> nat.  vec : nat -> type.  nil : vec z.
    cons : nat -> vec N -> vec (s N).  one = cons z nil.";

struct Loaded {
    names: Names,
    reconstructor: Reconstructor,
    checker: Checker,
}

impl Loaded {
    fn new(text: &str) -> Loaded {
        let (reconstructor, checker) = (Reconstructor::new(Limits::default()), Checker::new(Limits::default()));
        let mut loaded = Loaded { names: Names::new(), reconstructor, checker };
        assert!(loaded.add(text).is_ok());
        loaded
    }

    /// Reconstructs each declaration, and has the kernel accept it.
    fn add(&mut self, text: &str) -> Result<(), Error> {
        let (Loaded { names, reconstructor, checker }, mut parser) = (self, Parser::new(text));
        while let Some(declaration) = names.parse(&mut parser).map(Result::unwrap) {
            let DeclarationKind::Constant(written) = &declaration.kind else { panic!("only constants are loaded") };
            let mut done = reconstructor.reconstruct(&*names, &declaration.terms, |job| job.constant(written))?;
            let constant = reconstructor.push(names, &mut done);
            names.declare(written.name.symbol, Place::default(), declaration.span, done.sources.len() as u32);
            let packed = reconstructor.signature.pack(constant, &mut Builder::new(), &mut reconstructor.meter);
            let declaration = match packed.unwrap() {
                (classifier, None) => Declaration::Constant { classifier },
                (classifier, Some(body)) => Declaration::Definition { classifier: Some(classifier), body },
            };
            checker.declare(&declaration).unwrap();
        }
        Ok(())
    }

    fn last(&self, explicit: bool) -> String {
        let listing = Listing::new(&self.checker, &self.names, &self.reconstructor.signature, explicit);
        listing.declaration(Const(self.names.entries().len() as u32 - 1)).unwrap()
    }
}

#[test]
fn implicit_arguments_are_found_and_are_printed_only_on_request() {
    let loaded = Loaded::new(VECTORS);
    assert_eq!(loaded.last(false), "one : vec (s z) = cons z nil.\n");
    assert_eq!(loaded.last(true), "one : vec (s z) = cons z z nil.\n");
}

#[test]
fn a_variable_that_was_left_out_gets_a_name_that_no_other_has() {
    let loaded = Loaded::new(&format!("{VECTORS} eq : vec N -> vec M -> type.  r : eq N V."));
    assert_eq!(loaded.last(true), "r : {N1:nat} {M:nat} {N:vec N1} {V:vec M} eq N1 M N V.\n");
}

#[test]
fn a_mismatch_holds_its_place_and_both_types() {
    let (mut loaded, text) = (Loaded::new(VECTORS), "bad : vec z = cons z nil.");
    let Err(error) = loaded.add(text) else { panic!("it was accepted") };
    let ReconstructionFault::Mismatch(sides) = &error.0.fault else { panic!("it is no mismatch") };
    let (mut display, roots) = (TermDisplay::new(&loaded.names), [sides.expected.root(), sides.found.root()]);
    let variables = display.variables(&sides.legend, &roots);
    assert_eq!(roots.map(|root| display.printer.print_in(&variables, root)), ["vec z", "vec (s z)"]);
    assert_eq!(&text[error.0.span.unwrap().range()], "cons z nil");
}

#[test]
fn a_failure_leaves_the_signature_as_it_was() {
    let mut loaded = Loaded::new(VECTORS);
    assert!(matches!(
        loaded.add("a : vec n.").map_err(|error| error.0.fault),
        Err(ReconstructionFault::Undeclared { .. })
    ));
    assert!(matches!(
        loaded.add("k = [x:nat] z.").map_err(|error| error.0.fault),
        Err(ReconstructionFault::NotStrict { .. })
    ));
    assert!(loaded.add("two = cons z one.").is_ok());
    assert_eq!(loaded.last(false), "two : vec (s (s z)) = cons z one.\n");
}

#[test]
fn resolution_guesses_nothing_and_printing_captures_nothing() {
    let mut names = Loaded::new(VECTORS).names;
    let mut reprint = |text: &str| {
        let (symbols, scope) = names.for_parsing();
        let (terms, root) = parse_term(text, symbols, scope).unwrap();
        let packed = Resolver::new().resolve(&names, &[], &terms, root).map_err(|error| error.kind)?;
        Ok(Printer::new(&names).print(&[], packed.root()))
    };
    assert!(matches!(reprint("vec N"), Err(Unresolved::Undeclared(_))));
    assert!(matches!(reprint("vec _"), Err(Unresolved::Hole)));
    assert_eq!(reprint("{n:nat} {m:nat} vec n").ok().unwrap(), "{n:nat} nat -> vec n");
    assert_eq!(reprint("vec z -> {z:nat} vec z").ok().unwrap(), "vec z -> {z1:nat} vec z1");
}

#[test]
fn the_export_tells_constants_of_one_name_apart() {
    let (loaded, mut text) = (Loaded::new("t : type.  c : t.  d = c.  c : t."), Vec::new());
    write_dedukti(loaded.checker.signature(), &loaded.names, &mut text).unwrap();
    assert_eq!(String::from_utf8(text).unwrap(), "t : Type.\n{|c:1|} : t.\ndef d : t := {|c:1|}.\nc : t.\n");
}

#[test]
fn the_fast_path_hands_back_what_it_would_take_quadratic_time_to_read() {
    let is_scanned = |depth: usize| {
        let text = format!("c : {}a{}.\n", "(".repeat(depth), " -> a)".repeat(depth));
        let mut names = Loaded::new("a : type.").names;
        Resolver::new().scan(&mut names, &mut Parser::new(&text)).is_some()
    };
    assert_eq!([10, 10_000].map(is_scanned), [true, false]);
}
