//! From the kernel's declarations to canonical ones, so that Twelf files can build on `.lf` files.

use lf_core::packed::{self, Children, TermRef};
use lf_core::products::Primitive;
use lf_core::{Const, Definition, Limit, Name, Signature};
use lf_unify::{Context, Form, GeneralizeError, Head, Meaning, OpenTerm, Sort, Store, View};
use rustc_hash::FxHashMap;

use super::Reconstructed;
use super::reconstruct::or_abbreviation;

/// Why a declaration cannot be imported.
enum Stop {
    /// It mentions a failed constant or a product, or is not well typed after all.
    Unusable,
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Stop::Limit(limit)
    }
}

/// The kernel may infer a type that mentions a shared part of an earlier declaration. Parts are unfolded here.
struct Parts<'k> {
    kernel: &'k Signature,
    imported: FxHashMap<Const, (OpenTerm, OpenTerm)>,
}

/// The canonical form of a declaration that the kernel has seen; `None` if it failed there. It has no implicit
/// arguments. A definition that is not strict becomes an abbreviation.
pub fn import(
    store: &mut Store<'_>,
    kernel: &Signature,
    classifier: Option<TermRef<'_>>,
    definition: Definition<TermRef<'_>>,
) -> Result<Option<Reconstructed>, Limit> {
    match import_declaration(store, &mut Parts { kernel, imported: FxHashMap::default() }, classifier, definition) {
        Ok(reconstructed) => Ok(Some(reconstructed)),
        Err(Stop::Unusable) => Ok(None),
        Err(Stop::Limit(limit)) => Err(limit),
    }
}

fn import_declaration(
    store: &mut Store<'_>,
    parts: &mut Parts<'_>,
    classifier: Option<TermRef<'_>>,
    definition: Definition<TermRef<'_>>,
) -> Result<Reconstructed, Stop> {
    let mut terms = vec![import_inferred(store, parts, Context::EMPTY, classifier.ok_or(Stop::Unusable)?)?.0];
    let form = match definition {
        Definition::None => Form::Declaration,
        Definition::Failed => return Err(Stop::Unusable),
        Definition::Body(body) => {
            terms.push(import_checked(store, parts, Context::EMPTY, body, terms[0])?);
            Form::Definition
        }
    };
    let general = store.generalize(&terms).map_err(|error| match error {
        GeneralizeError::Limit(limit) => Stop::Limit(limit),
        GeneralizeError::Cycle(_) => Stop::Unusable,
    })?;
    Ok(or_abbreviation(store, Reconstructed { form, general, sources: Vec::new() })?)
}

fn import_checked(
    store: &mut Store<'_>,
    parts: &mut Parts<'_>,
    context: Context,
    term: TermRef<'_>,
    ty: OpenTerm,
) -> Result<OpenTerm, Stop> {
    let packed::View::Lam { name, body, .. } = term.view() else {
        return Ok(import_inferred(store, parts, context, term)?.0);
    };
    let Some(View::Pi { domain, body: codomain, .. }) = store.as_pi(ty)? else { return Err(Stop::Unusable) };
    let inner = store.extend(context, name, domain);
    let body = store.descend(|store| import_checked(store, parts, inner, body, codomain))?;
    Ok(store.lam(name, body))
}

/// A term and its classifier; that of a kind is a placeholder.
fn import_inferred(
    store: &mut Store<'_>,
    parts: &mut Parts<'_>,
    context: Context,
    term: TermRef<'_>,
) -> Result<(OpenTerm, OpenTerm), Stop> {
    store.descend(|store| match term.view() {
        packed::View::Type => Ok((OpenTerm::TYPE, OpenTerm::TYPE)),
        packed::View::Pi { name, domain, body } => {
            let (domain, body, _) = import_binder(store, parts, context, name, domain, body)?;
            Ok((store.pi(name, domain, body), OpenTerm::TYPE))
        }
        packed::View::Lam { name, label, body } => {
            let (domain, body, codomain) =
                import_binder(store, parts, context, name, label.ok_or(Stop::Unusable)?, body)?;
            Ok((store.lam(name, body), store.pi(name, domain, codomain)))
        }
        packed::View::Ascribe { term, classifier } => {
            let (classifier, _) = import_inferred(store, parts, context, classifier)?;
            Ok((import_checked(store, parts, context, term, classifier)?, classifier))
        }
        packed::View::Apply { head, arguments } => {
            let (function, ty) = import_inferred(store, parts, context, head)?;
            let (args, ty) = import_arguments(store, parts, context, ty, arguments)?;
            Ok((store.apply(function, &args)?, ty))
        }
        packed::View::Var { index, arguments } => import_atomic(store, parts, context, Head::Var(index), arguments),
        packed::View::Const { constant, .. } if constant >= Primitive::LEAST => Err(Stop::Unusable),
        packed::View::Const { constant, arguments } => match store.signature().entry(constant).meaning {
            Meaning::Failed => {
                let (function, ty) = import_part(store, parts, constant)?;
                let (args, ty) = import_arguments(store, parts, context, ty, arguments)?;
                Ok((store.apply(function, &args)?, ty))
            }
            _ if store.signature().entry(constant).sort == Sort::Block => Err(Stop::Unusable),
            Meaning::Abbreviation(function) => {
                let (args, ty) = import_arguments(store, parts, context, store.classifier(constant), arguments)?;
                Ok((store.apply(function, &args)?, ty))
            }
            _ => import_atomic(store, parts, context, Head::Const(constant), arguments),
        },
    })
}

/// The body and the classifier of a definition that only the kernel has.
fn import_part(store: &mut Store<'_>, parts: &mut Parts<'_>, part: Const) -> Result<(OpenTerm, OpenTerm), Stop> {
    if let Some(&known) = parts.imported.get(&part) {
        return Ok(known);
    }
    let (Some(classifier), Definition::Body(body)) = (parts.kernel.classifier(part), parts.kernel.definition(part))
    else {
        return Err(Stop::Unusable);
    };
    let (ty, _) = import_inferred(store, parts, Context::EMPTY, classifier)?;
    let body = import_checked(store, parts, Context::EMPTY, body, ty)?;
    Ok(*parts.imported.entry(part).or_insert((body, ty)))
}

fn import_binder(
    store: &mut Store<'_>,
    parts: &mut Parts<'_>,
    context: Context,
    name: Name,
    label: TermRef<'_>,
    body: TermRef<'_>,
) -> Result<(OpenTerm, OpenTerm, OpenTerm), Stop> {
    let (domain, _) = import_inferred(store, parts, context, label)?;
    let inner = store.extend(context, name, domain);
    let (body, classifier) = import_inferred(store, parts, inner, body)?;
    Ok((domain, body, classifier))
}

fn import_atomic(
    store: &mut Store<'_>,
    parts: &mut Parts<'_>,
    context: Context,
    head: Head,
    arguments: Children<'_>,
) -> Result<(OpenTerm, OpenTerm), Stop> {
    let ty = store.head_type(context, head)?;
    let (args, ty) = import_arguments(store, parts, context, ty, arguments)?;
    let args = store.make_args(&args);
    Ok((store.expand(head, args, ty)?, ty))
}

fn import_arguments(
    store: &mut Store<'_>,
    parts: &mut Parts<'_>,
    context: Context,
    ty: OpenTerm,
    arguments: Children<'_>,
) -> Result<(Vec<OpenTerm>, OpenTerm), Stop> {
    let (mut walk, mut args) = (store.walk(ty), Vec::new());
    for argument in arguments {
        let (_, domain) = store.next_domain(&mut walk, &args)?.ok_or(Stop::Unusable)?;
        args.push(import_checked(store, parts, context, argument, domain)?);
    }
    let rest = store.rest(walk, &args)?;
    Ok((args, rest))
}
