//! The store's own duties: packing, memory, and the steps that a builder keeps.

use lf_core::declarative::{BadStep, Builder, Fault, Judgment, Rule, StepId};
use lf_core::packed::{Tag, Term};
use lf_core::terms::{Context, Entry, Family, Form, Kind, Store};
use lf_core::{Const, Limit, Limits, Name, Signature};

fn with_a_type(memory: usize) -> (Store, Family) {
    let mut limits = Limits::default();
    limits.memory = memory;
    let mut store = Store::new(limits);
    let a = store.declare(Entry::Family(Kind::TYPE, None));
    let a = store.family_constant(a);
    (store, a)
}

#[test]
fn any_head_keeps_its_arguments_when_it_is_packed() {
    let (mut store, x) = (Store::default(), || Term::variable(0, []));
    for head in [Term::type_kind(), Term::arrow(x(), x()), Term::new(Tag::BareLam(Name(1)), [x()])] {
        let term = Term::new(Tag::Apply, [head, x()]);
        let unpacked = store.unpack(term.root()).unwrap();
        assert_eq!(store.pack(unpacked), Ok(term));
    }
}

#[test]
fn a_store_catches_up_with_a_signature() {
    let (mut store, a) = with_a_type(1 << 20);
    let mut signature = Signature::new();
    let ty = Term::constant(signature.push(Term::type_kind().root(), None), []);
    signature.push(ty.root(), None);
    store.unpack_signature(&signature).unwrap();
    assert_eq!(store.signature().len(), 2);
    assert_eq!(store.declaration(Const(1)).unwrap().entry, Entry::Object(a, None));
}

#[test]
fn terms_count_as_memory_until_they_are_rewound() {
    let (mut store, _) = with_a_type(1 << 20);
    let mark = store.mark();
    for index in 0..20_000 {
        store.expr(Form::Variable(index));
    }
    assert_eq!(store.charge(0), Err(Limit::Memory));
    store.rewind(mark);
    assert_eq!(store.charge(0), Ok(()));
}

#[test]
fn remembered_substitutions_count_as_memory() {
    let (mut store, _) = with_a_type(1 << 20);
    // Few new terms come of this, and many remembered results.
    let variables = Vec::from_iter((1..200).map(|index| store.variable(index)));
    let terms = Vec::from_iter(variables.iter().map(|&x| store.apply(x, x)));
    let all = terms.iter().try_for_each(|&m| variables.iter().try_for_each(|&x| store.substitute(m, x).map(drop)));
    assert_eq!(all, Err(Limit::Memory));
}

#[test]
fn a_bad_step_says_which_it_is() {
    assert_eq!(BadStep { step: StepId(7), fault: Fault::Circular }.to_string(), "step 7 does not stand: Circular");
}

#[test]
fn a_repeated_step_is_written_once_and_can_only_be_renamed() {
    let (mut store, a) = with_a_type(1 << 20);
    let [x, y] = [1, 2].map(|name| store.extend(Context::EMPTY, Name(name), a));
    let mut steps = Builder::default();
    let [step, again] = [x; 2].map(|context| steps.axiom(&mut store, Rule::KindType, context, None).unwrap());
    assert_eq!((step, steps.steps().len()), (again, 1));

    let claim = steps[step].claim;
    steps.rename(step, Judgment { context: y, claim });
    steps.rename(step, Judgment { context: Context::EMPTY, claim });
    assert_eq!(steps[step].context.id(), y.id());
}

#[test]
fn each_term_is_kept_once_however_many_share_a_part_and_whatever_is_rewound() {
    let mut store = Store::default();
    let parts = Vec::from_iter((0..4).map(|index| store.expr(Form::Variable(index))));
    let of = |m, n| [Form::Apply(m, n), Form::Ascribe(m, n), Form::Pi(Name(1), m, n), Form::Lambda(Name(1), m, n)];
    let forms = Vec::from_iter(parts.iter().flat_map(|&m| parts.iter().flat_map(move |&n| of(m, n))));
    for kept in [0, 1, 7, 30] {
        let early = Vec::from_iter(forms[..kept].iter().map(|&form| store.expr(form)));
        let mark = store.mark();
        forms.iter().rev().for_each(|&form| _ = store.expr(form));
        store.rewind(mark);
        let mark = store.mark();
        let all = Vec::from_iter(forms.iter().map(|&form| store.expr(form)));
        assert_eq!(all[..kept], early);
        for (&form, &term) in forms.iter().zip(&all) {
            assert_eq!((store.form(term), store.expr(form).id()), (form, term.id()));
            assert_eq!(all.iter().filter(|&&other| other == term).count(), 1);
        }
        store.rewind(mark);
    }
}
