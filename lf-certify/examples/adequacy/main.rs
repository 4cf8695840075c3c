//! Theorem 38: first-order terms and formulas are in a compositional bijection with the quasi-canonical forms of types
//! `ι` and `o`. So LF's β-reduction does the logic's substitution, which this program shows on one formula.
//!
//! `cargo run -p lf-certify --example adequacy`

mod encoding;
mod logic;
#[cfg(test)]
mod tests;

use lf_certify::Certifier;
use lf_core::Name;
use lf_core::terms::Form;
use lf_equality::reference::canonical;

use encoding::Encoding;
use logic::{Formula, Term};

/// `[t/x]formula`, computed in LF: the formula that the quasi-canonical form of `(λx:ι. ⌜formula⌝) ⌜t⌝` stands for.
fn instantiate(lf: &mut Encoding, variables: &[&str], formula: &Formula, x: &str, t: &Term) -> Option<Formula> {
    let (body, argument) = (lf.encode(&[variables, &[x]].concat(), formula)?, lf.encode_term(variables, t)?);
    let function = lf.store.expr(Form::Lambda(Name::NONE, lf.individual.into(), body));
    let redex = lf.store.expr(Form::Apply(function, argument));

    let context = lf.context(variables);
    let (redex, ty) = Certifier::new(&mut lf.store).elaborate(context, redex, Some(lf.proposition.into())).ok()?;
    let form = canonical(&mut lf.store, context, redex, ty).ok()??;
    lf.decode(variables, form)
}

fn main() {
    let variable = |name: &str| Term::Variable(name.to_owned());
    let sum = |t, u| Term::Apply("plus".to_owned(), vec![t, u]);
    let commutes = Formula::Equal(sum(variable("x"), variable("y")), sum(variable("y"), variable("x")));
    let formula = Formula::ForAll("y".to_owned(), commutes.into());
    let t = sum(variable("y"), variable("y"));

    let mut lf = Encoding::new(&[("plus", 2)]);
    let instance = instantiate(&mut lf, &["y"], &formula, "x", &t).expect("the formula and the term are well formed");
    println!("{t} for x in {formula}");
    println!("in the logic: {}", formula.substitute("x", &t));
    println!("through LF:   {instance}");
}
