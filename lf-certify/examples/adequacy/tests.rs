//! The theorem, checked on every term, formula and candidate form up to a size.

use lf_certify::Certifier;
use lf_core::Name;
use lf_core::terms::{self, Context, Expr, Family, Form};
use lf_equality::reference::canonical;

use crate::encoding::Encoding;
use crate::instantiate;
use crate::logic::{Formula, Term};

const FUNCTIONS: &[(&str, usize)] = &[("zero", 0), ("succ", 1), ("plus", 2)];
/// The names of free and of bound variables alike, so that shadowing and capture arise.
const VARIABLES: &[&str] = &["x", "y"];

fn pairs<T: Clone>(size: usize, of_size: impl Fn(usize) -> Vec<T>) -> Vec<(T, T)> {
    let mut pairs = Vec::new();
    for left in 1..size {
        let rights = of_size(size - left);
        pairs.extend(of_size(left).iter().flat_map(|l| rights.iter().map(move |r| (l.clone(), r.clone()))));
    }
    pairs
}

/// Every term with `size` symbols.
fn terms(size: usize) -> Vec<Term> {
    let apply = |f: &str, arguments| Term::Apply(f.to_owned(), arguments);
    if size == 1 {
        return VARIABLES.iter().map(|&x| Term::Variable(x.to_owned())).chain([apply("zero", vec![])]).collect();
    }
    let sums = pairs(size - 1, terms).into_iter().map(|(t, u)| apply("plus", vec![t, u]));
    terms(size - 1).into_iter().map(|t| apply("succ", vec![t])).chain(sums).collect()
}

/// Every formula with `size` symbols.
fn formulas(size: usize) -> Vec<Formula> {
    if size == 1 {
        return Vec::new();
    }
    let mut all: Vec<_> = pairs(size - 1, terms).into_iter().map(|(t, u)| Formula::Equal(t, u)).collect();
    all.extend(pairs(size - 1, formulas).into_iter().map(|(left, right)| Formula::And(left.into(), right.into())));
    for body in formulas(size - 1) {
        all.extend(VARIABLES.iter().map(|&x| Formula::ForAll(x.to_owned(), body.clone().into())));
    }
    all
}

/// Whether two formulas differ only in the names of bound variables. The logic's own notion, with no help from LF.
fn alike(left: &Formula, right: &Formula, depth: usize) -> bool {
    match (left, right) {
        (Formula::And(a, b), Formula::And(c, d)) => alike(a, c, depth) && alike(b, d, depth),
        (Formula::ForAll(x, a), Formula::ForAll(y, b)) => {
            let z = Term::Variable(format!("z{depth}"));
            alike(&a.substitute(x, &z), &b.substitute(y, &z), depth + 1)
        }
        _ => left == right,
    }
}

/// `form` with its labels, if it is a quasi-canonical form of type `ty`.
fn quasi_canonical(lf: &mut Encoding, context: Context, form: Expr, ty: Family) -> Option<terms::Object> {
    let labelled = Certifier::new(&mut lf.store).restore_labels(context, form, Some(ty.into())).ok()?;
    let terms::Term::Object(object) = labelled else { return None };
    (canonical(&mut lf.store, context, labelled, Some(ty.into())) == Ok(Some(form))).then_some(object)
}

#[test]
fn a_term_is_encoded_as_a_form_that_decodes_to_it() {
    let lf = &mut Encoding::new(FUNCTIONS);
    let (context, ty) = (lf.context(VARIABLES), lf.individual);
    for t in (1..=6).flat_map(terms) {
        let form = lf.encode_term(VARIABLES, &t).unwrap();
        assert!(quasi_canonical(lf, context, form, ty).is_some(), "{t}");
        assert_eq!(lf.decode_term(VARIABLES, form), Some(t));
    }
}

#[test]
fn a_formula_is_encoded_as_a_form_that_decodes_to_it() {
    let lf = &mut Encoding::new(FUNCTIONS);
    let (context, ty) = (lf.context(VARIABLES), lf.proposition);
    for formula in (1..=7).flat_map(formulas) {
        let form = lf.encode(VARIABLES, &formula).unwrap();
        assert!(quasi_canonical(lf, context, form, ty).is_some(), "{formula}");
        assert!(alike(&lf.decode(VARIABLES, form).unwrap(), &formula, 0), "{formula}");
    }
}

#[test]
fn formulas_have_one_encoding_exactly_when_they_are_alike() {
    let lf = &mut Encoding::new(FUNCTIONS);
    let all: Vec<_> = formulas(5).into_iter().map(|formula| (lf.encode(VARIABLES, &formula), formula)).collect();
    for (m, left) in &all {
        for (n, right) in &all {
            assert_eq!(m == n, alike(left, right, 0), "{left} and {right}");
        }
    }
}

/// The candidates are all untyped λ-terms over the signature. The checker, not the decoder, says which are forms.
#[test]
fn every_form_and_nothing_else_is_an_encoding() {
    let lf = &mut Encoding::new(&[("succ", 1)]);
    let constants = [lf.functions[0].0, lf.equal, lf.and, lf.for_all].map(Form::Constant);
    let leaves = constants.into_iter().chain((0..2).map(Form::Variable));
    let mut by_size: Vec<Vec<Expr>> = vec![Vec::new(), leaves.map(|leaf| lf.store.expr(leaf)).collect()];
    for size in 2..=8 {
        let lambdas = by_size[size - 1].iter().map(|&body| Form::BareLambda(Name::NONE, body));
        let applications = pairs(size - 1, |size| by_size[size].clone()).into_iter().map(|(m, n)| Form::Apply(m, n));
        let candidates = lambdas.chain(applications).map(|form| lf.store.expr(form)).collect();
        by_size.push(candidates);
    }

    let (context, i, o) = (lf.context(&["x"]), lf.individual, lf.proposition);
    let (mut terms, mut formulas) = (0, 0);
    for candidate in by_size.concat() {
        let form_of_type = |lf: &mut Encoding, ty| quasi_canonical(lf, context, candidate, ty).map(|_| candidate);
        let (t, formula) = (lf.decode_term(&["x"], candidate), lf.decode(&["x"], candidate));
        assert_eq!(t.as_ref().and_then(|t| lf.encode_term(&["x"], t)), form_of_type(lf, i));
        assert_eq!(formula.as_ref().and_then(|formula| lf.encode(&["x"], formula)), form_of_type(lf, o));
        (terms, formulas) = (terms + t.iter().len(), formulas + formula.iter().len());
    }
    // Up to three `succ` around `x`; `x = x` with at most one `succ`; and four equations under `∀`.
    assert_eq!((terms, formulas), (4, 7));
}

#[test]
fn encoding_commutes_with_substitution() {
    let lf = &mut Encoding::new(FUNCTIONS);
    let (outer, inner) = (lf.context(VARIABLES), lf.context(&["x", "y", "x"]));
    let (i, o) = (lf.individual, lf.proposition);
    for t in (1..=3).flat_map(terms) {
        let form = lf.encode_term(VARIABLES, &t).unwrap();
        let argument = quasi_canonical(lf, outer, form, i).unwrap();
        for formula in (1..=5).flat_map(formulas) {
            // ⌜[t/x]φ⌝ is [⌜t⌝/x]⌜φ⌝, as syntax.
            let instance = formula.substitute("x", &t);
            let (before, after) = (lf.encode(&["x", "y", "x"], &formula), lf.encode(VARIABLES, &instance));
            let before = quasi_canonical(lf, inner, before.unwrap(), o).unwrap();
            assert_eq!(lf.store.substitute(before, argument).ok(), quasi_canonical(lf, outer, after.unwrap(), o));

            let through_lf = instantiate(lf, VARIABLES, &formula, "x", &t).unwrap();
            assert!(alike(&through_lf, &instance, 0), "{t} for x in {formula}");
        }
    }
}

#[test]
fn what_is_ill_formed_has_no_encoding() {
    let lf = &mut Encoding::new(FUNCTIONS);
    assert_eq!(lf.encode_term(VARIABLES, &Term::Variable("z".to_owned())), None);
    assert_eq!(lf.encode_term(VARIABLES, &Term::Apply("succ".to_owned(), vec![])), None);
}
