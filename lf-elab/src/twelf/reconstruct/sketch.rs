//! The first pass: resolves names, and finds the shape of every free variable, hole and unlabelled binder.
//!
//! A misfit of shapes is only noted. The second pass meets it again, and can then show the types in full.

use lf_core::{Meter, Metered};
use lf_syntax::{Binder, BinderId, Ident, Symbol, Term as Surface, TermId};
use lf_unify::{Context, Meaning, OpenTerm, Sort, View};

use super::shape::{Shape, ShapeView};
use super::{Error, FreeVariable, Note, Reconstruction, ReconstructionFault};

/// What an identifier means inside the declaration.
#[derive(Clone, Copy)]
pub(super) enum Local {
    Bound { level: u32, shape: Shape },
    Free(u32),
}

/// A term's classifier, and the term itself if it is a family.
#[derive(Clone, Copy)]
pub(super) struct Sketch {
    family: Option<Shape>,
    pub(super) classifier: Shape,
}

impl Metered for Reconstruction<'_> {
    #[inline]
    fn meter(&mut self) -> &mut Meter {
        self.store.meter()
    }
}

impl Reconstruction<'_> {
    fn misfit(&mut self, id: TermId) {
        self.misfit.get_or_insert(self.terms.span(id));
    }

    fn fit(&mut self, id: TermId, expected: Shape, found: Shape) -> Result<(), Error> {
        if !self.shapes.unify(self.store.meter(), expected, found)? {
            self.misfit(id);
        }
        Ok(())
    }

    /// The shape that a type or kind denotes.
    pub(super) fn sketch_classifier(&mut self, id: TermId) -> Result<Shape, Error> {
        self.deeper(|this| match this.terms[id] {
            Surface::Type => Ok(Shape::TYPE),
            Surface::Hole => {
                let family = this.shapes.unknown_classifier();
                this.note_hole(id, family, Shape::TYPE);
                Ok(family)
            }
            Surface::Arrow(domain, codomain) => {
                let early = this.sketch_codomain_first(domain, codomain)?;
                let domain = this.sketch_type(domain)?;
                this.depth += 1;
                let codomain = early.map_or_else(|| this.sketch_classifier(codomain), Ok)?;
                this.depth -= 1;
                Ok(this.shapes.arrow(domain, codomain))
            }
            Surface::Pi(binder, body) => {
                let domain = this.sketch_label(binder)?;
                let codomain = this.sketch_under(this.terms[binder], domain, |this| this.sketch_classifier(body))?;
                Ok(this.shapes.arrow(domain, codomain))
            }
            _ => {
                let sketch = this.sketch_check(id, Shape::TYPE)?;
                Ok(sketch.unwrap_or_else(|| this.shapes.unknown_type()))
            }
        })
    }

    fn sketch_codomain_first(&mut self, domain: TermId, codomain: TermId) -> Result<Option<Shape>, Error> {
        if !self.is_read_backwards(domain, codomain) {
            return Ok(None);
        }
        self.depth += 1;
        let codomain = self.sketch_classifier(codomain)?;
        self.depth -= 1;
        Ok(Some(codomain))
    }

    pub(super) fn sketch_type(&mut self, id: TermId) -> Result<Shape, Error> {
        let shape = self.sketch_classifier(id)?;
        if !self.shapes.require_type(self.store.meter(), shape)? {
            self.misfit(id);
        }
        Ok(shape)
    }

    fn sketch_label(&mut self, binder: BinderId) -> Result<Shape, Error> {
        let shape = self.sketch_binder(self.terms[binder])?;
        self.labels[binder.0 as usize] = shape;
        Ok(shape)
    }

    pub(super) fn sketch_binder(&mut self, binder: Binder) -> Result<Shape, Error> {
        match binder.label {
            Some(label) => self.sketch_type(label),
            None => Ok(self.shapes.unknown_type()),
        }
    }

    pub(super) fn sketch_under<T>(
        &mut self,
        binder: Binder,
        shape: Shape,
        body: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let symbol = binder.name.symbol;
        let shadowed = self.locals.insert(symbol, Local::Bound { level: self.depth, shape });
        self.depth += 1;
        let result = body(self)?;
        self.depth -= 1;
        match shadowed {
            Some(local) => self.locals.insert(symbol, local),
            None => self.locals.remove(&symbol),
        };
        Ok(result)
    }

    /// Fits an object or family to the shape of its classifier. Gives the term's own shape if it is a family.
    pub(super) fn sketch_check(&mut self, id: TermId, expected: Shape) -> Result<Option<Shape>, Error> {
        if let Surface::Lambda(binder, body) = self.terms[id]
            && let ShapeView::Arrow(domain, codomain) = self.shapes.view(expected)
        {
            let label = self.sketch_label(binder)?;
            self.fit(id, domain, label)?;
            let binder = self.terms[binder];
            return self.deeper(|this| this.sketch_under(binder, label, |this| this.sketch_check(body, codomain)));
        }
        let sketch = self.sketch(id)?;
        self.fit(id, expected, sketch.classifier)?;
        Ok(sketch.family)
    }

    /// Infers the shape of an object's or family's classifier.
    #[inline]
    pub(super) fn sketch(&mut self, id: TermId) -> Result<Sketch, Error> {
        match self.terms[id] {
            Surface::Name(symbol) => self.sketch_name(id, symbol),
            _ => self.sketch_compound(id),
        }
    }

    fn sketch_application(&mut self, id: TermId) -> Result<Sketch, Error> {
        let (base, head) = (self.arguments.len(), self.push_arguments(id));
        let mut sketch = self.sketch(head)?;
        while self.arguments.len() > base
            && let Some(argument) = self.arguments.pop()
        {
            sketch.classifier = match self.shapes.as_arrow(self.store.meter(), sketch.classifier)? {
                Some((domain, codomain)) => self.sketch_check(argument, domain).map(|_| codomain)?,
                None => {
                    self.misfit(argument);
                    self.sketch(argument)?;
                    self.shapes.unknown_classifier()
                }
            };
        }
        Ok(sketch)
    }

    fn sketch_compound(&mut self, id: TermId) -> Result<Sketch, Error> {
        self.deeper(|this| match this.terms[id] {
            Surface::Name(_) | Surface::App(..) => this.sketch_application(id),
            Surface::Lambda(binder, body) => {
                let domain = this.sketch_label(binder)?;
                let body = this.sketch_under(this.terms[binder], domain, |this| this.sketch(body))?;
                Ok(Sketch { classifier: this.shapes.arrow(domain, body.classifier), ..body })
            }
            Surface::Ascription(term, classifier) => {
                let classifier = this.sketch_classifier(classifier)?;
                Ok(Sketch { family: this.sketch_check(term, classifier)?, classifier })
            }
            Surface::Hole => Ok(this.sketch_hole(id)),
            Surface::Arrow(..) | Surface::Pi(..) => {
                Ok(Sketch { family: Some(this.sketch_type(id)?), classifier: Shape::TYPE })
            }
            Surface::Type => Err(this.error_at(id, ReconstructionFault::MisplacedKind)),
            Surface::String(text) => {
                this.sketch_literal(id, text)?.ok_or_else(|| this.error_at(id, ReconstructionFault::String))
            }
        })
    }

    fn sketch_hole(&mut self, id: TermId) -> Sketch {
        let (family, classifier) = (self.shapes.unknown_type(), self.shapes.unknown_classifier());
        self.note_hole(id, family, classifier);
        Sketch { family: Some(family), classifier }
    }

    fn note_hole(&mut self, id: TermId, family: Shape, classifier: Shape) {
        self.notes[id.0 as usize] = Note::Hole(self.hole_shapes.len() as u32);
        self.hole_shapes.push((family, classifier));
    }

    /// A bound variable hides a constant, and only an upper-case name that is neither is a free variable.
    fn sketch_name(&mut self, id: TermId, symbol: Symbol) -> Result<Sketch, Error> {
        let (note, family, classifier) = match self.locals.get(&symbol).copied() {
            Some(Local::Bound { level, shape }) => (Note::Bound(level), None, shape),
            Some(Local::Free(position)) => {
                let variable = &mut self.free[position as usize];
                variable.occurrences += 1;
                let span = self.terms.span(id);
                variable.name.span = variable.name.span.min(span);
                (Note::Free(position), None, variable.shape)
            }
            None => match self.vocabulary.constant(symbol) {
                Some(constant) => {
                    let entry = self.store.signature().entry(constant);
                    let family = match (entry.meaning, entry.sort) {
                        (Meaning::Failed, _) => {
                            return Err(self.error_at(id, ReconstructionFault::DependsOnFailed(constant)));
                        }
                        (_, Sort::Block) => return Err(self.error_at(id, ReconstructionFault::Block(constant))),
                        (_, Sort::Family) => Some(Shape::Of(OpenTerm::constant(constant))),
                        (_, Sort::Object) => None,
                    };
                    (Note::Constant(constant), family, self.shapes.of_constant(constant))
                }
                None if self.vocabulary.is_upper_case(symbol) => {
                    let (position, shape) = (self.free.len() as u32, self.shapes.unknown_type());
                    let name = Ident { symbol, span: self.terms.span(id) };
                    self.free.push(FreeVariable { name, shape, occurrences: 1, made: None });
                    self.locals.insert(symbol, Local::Free(position));
                    (Note::Free(position), None, shape)
                }
                None if self.observations.is_some() && self.vocabulary.is_hole(symbol) => {
                    return Ok(self.sketch_hole(id));
                }
                None => return self.sketch_literal(id, symbol)?.ok_or_else(|| self.undeclared(id, symbol)),
            },
        };
        self.notes[id.0 as usize] = note;
        Ok(Sketch { family, classifier })
    }

    fn sketch_literal(&mut self, id: TermId, symbol: Symbol) -> Result<Option<Sketch>, Error> {
        let literal =
            self.vocabulary.literal(symbol).map_err(|_| self.error_at(id, ReconstructionFault::LongNumber))?;
        let Some(literal) = literal else { return Ok(None) };
        let term = self.store.literal(&literal)?;
        let View::App(head, args) = self.store.view(term) else { return Ok(None) };
        let ty = self.store.atomic_type(Context::EMPTY, head, args)?;
        self.notes[id.0 as usize] = Note::Literal(term, ty);
        let shape = |family| Shape::Of(OpenTerm::constant(family));
        Ok(self.store.target(ty).map(|family| Sketch { family: None, classifier: shape(family) }))
    }

    fn undeclared(&self, id: TermId, symbol: Symbol) -> Error {
        let mut in_scope: Vec<Symbol> = self.locals.keys().copied().collect();
        in_scope.sort();
        self.error_at(id, ReconstructionFault::Undeclared { symbol, in_scope })
    }
}
