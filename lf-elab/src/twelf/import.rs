//! From the kernel's declarations to canonical ones, so that Twelf files can build on `.lf` files.

use lf_core::packed::{self, Children, TermRef};
use lf_core::{Definition, Limit, Name};

use super::reconstruct::or_abbreviation;
use super::{Context, Form, GeneralizeError, Head, Meaning, Reconstructed, Store, Term, View};

/// Why a declaration cannot be imported.
enum Stop {
    /// It mentions a failed constant, or is not well typed after all.
    Unusable,
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Stop::Limit(limit)
    }
}

impl Store<'_> {
    /// The canonical form of a declaration that the kernel has seen; `None` if it failed there. It has no implicit
    /// arguments. A definition that is not strict becomes an abbreviation.
    pub fn import(
        &mut self,
        classifier: Option<TermRef<'_>>,
        definition: Definition<TermRef<'_>>,
    ) -> Result<Option<Reconstructed>, Limit> {
        match self.import_declaration(classifier, definition) {
            Ok(reconstructed) => Ok(Some(reconstructed)),
            Err(Stop::Unusable) => Ok(None),
            Err(Stop::Limit(limit)) => Err(limit),
        }
    }

    fn import_declaration(
        &mut self,
        classifier: Option<TermRef<'_>>,
        definition: Definition<TermRef<'_>>,
    ) -> Result<Reconstructed, Stop> {
        let mut terms = vec![self.import_inferred(Context::EMPTY, classifier.ok_or(Stop::Unusable)?)?.0];
        let form = match definition {
            Definition::None => Form::Declaration,
            Definition::Failed => return Err(Stop::Unusable),
            Definition::Body(body) => {
                terms.push(self.import_checked(Context::EMPTY, body, terms[0])?);
                Form::Definition
            }
        };
        let general = self.generalize(&terms).map_err(|error| match error {
            GeneralizeError::Limit(limit) => Stop::Limit(limit),
            GeneralizeError::Cycle(_) => Stop::Unusable,
        })?;
        Ok(or_abbreviation(self, Reconstructed { form, general, sources: Vec::new() })?)
    }

    fn import_checked(&mut self, context: Context, term: TermRef<'_>, ty: Term) -> Result<Term, Stop> {
        let packed::View::Lam { name, body, .. } = term.view() else {
            return Ok(self.import_inferred(context, term)?.0);
        };
        let Some(View::Pi { domain, body: codomain, .. }) = self.as_pi(ty)? else { return Err(Stop::Unusable) };
        let inner = self.extend(context, name, domain);
        let body = self.descend(|store| store.import_checked(inner, body, codomain))?;
        Ok(self.lam(name, body))
    }

    /// A term and its classifier; that of a kind is a placeholder.
    fn import_inferred(&mut self, context: Context, term: TermRef<'_>) -> Result<(Term, Term), Stop> {
        self.descend(|store| match term.view() {
            packed::View::Type => Ok((Term::TYPE, Term::TYPE)),
            packed::View::Pi { name, domain, body } => {
                let (domain, body, _) = store.import_binder(context, name, domain, body)?;
                Ok((store.pi(name, domain, body), Term::TYPE))
            }
            packed::View::Lam { name, label, body } => {
                let (domain, body, codomain) =
                    store.import_binder(context, name, label.ok_or(Stop::Unusable)?, body)?;
                Ok((store.lam(name, body), store.pi(name, domain, codomain)))
            }
            packed::View::Ascribe { term, classifier } => {
                let (classifier, _) = store.import_inferred(context, classifier)?;
                Ok((store.import_checked(context, term, classifier)?, classifier))
            }
            packed::View::Apply { head, arguments } => {
                let (function, ty) = store.import_inferred(context, head)?;
                let (args, ty) = store.import_arguments(context, ty, arguments)?;
                Ok((store.apply(function, &args)?, ty))
            }
            packed::View::Var { index, arguments } => store.import_atomic(context, Head::Var(index), arguments),
            packed::View::Const { constant, arguments } => match store.signature().entry(constant).meaning {
                Meaning::Failed => Err(Stop::Unusable),
                Meaning::Abbreviation(function) => {
                    let (args, ty) = store.import_arguments(context, store.classifier(constant), arguments)?;
                    Ok((store.apply(function, &args)?, ty))
                }
                _ => store.import_atomic(context, Head::Const(constant), arguments),
            },
        })
    }

    fn import_binder(
        &mut self,
        context: Context,
        name: Name,
        label: TermRef<'_>,
        body: TermRef<'_>,
    ) -> Result<(Term, Term, Term), Stop> {
        let (domain, _) = self.import_inferred(context, label)?;
        let inner = self.extend(context, name, domain);
        let (body, classifier) = self.import_inferred(inner, body)?;
        Ok((domain, body, classifier))
    }

    fn import_atomic(&mut self, context: Context, head: Head, arguments: Children<'_>) -> Result<(Term, Term), Stop> {
        let ty = self.head_type(context, head)?;
        let (args, ty) = self.import_arguments(context, ty, arguments)?;
        let args = self.make_args(&args);
        Ok((self.expand(head, args, ty)?, ty))
    }

    fn import_arguments(
        &mut self,
        context: Context,
        ty: Term,
        arguments: Children<'_>,
    ) -> Result<(Vec<Term>, Term), Stop> {
        let (mut walk, mut args) = (self.walk(ty), Vec::new());
        for argument in arguments {
            let (_, domain) = self.next_domain(&mut walk, &args)?.ok_or(Stop::Unusable)?;
            args.push(self.import_checked(context, argument, domain)?);
        }
        let rest = self.rest(walk, &args)?;
        Ok((args, rest))
    }
}
