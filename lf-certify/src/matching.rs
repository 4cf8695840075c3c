//! Comparing a fully labelled term with the term that someone wrote, as syntax.

use lf_core::terms::{Expr, Form, Store};
use lf_core::{Limit, Metered};

/// Whether `full` is `written`, up to the names of bound variables and the labels that `written` leaves out.
pub fn fills_in(store: &mut Store, full: Expr, written: Expr) -> Result<bool, Limit> {
    if full == written {
        return Ok(true);
    }
    store.charge(0)?;
    store.deeper(|store| match (store.form(full), store.form(written)) {
        (Form::Lambda(_, _, m), Form::BareLambda(_, n)) => fills_in(store, m, n),
        (Form::Lambda(_, m1, m2), Form::Lambda(_, n1, n2))
        | (Form::Pi(_, m1, m2), Form::Pi(_, n1, n2))
        | (Form::Apply(m1, m2), Form::Apply(n1, n2))
        | (Form::Ascribe(m1, m2), Form::Ascribe(n1, n2)) => Ok(fills_in(store, m1, n1)? && fills_in(store, m2, n2)?),
        _ => Ok(false),
    })
}
