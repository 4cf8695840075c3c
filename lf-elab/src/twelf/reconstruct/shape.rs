//! Shapes: types and kinds without their objects. They are inferred first, by first-order unification, so that every
//! unknown can be given a type before any object is compared.

use lf_core::{Const, Limit, Meter, Metered};
use lf_unify::{Head, OpenTerm, Signature, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// The erasure of a permanent term, taken as it is needed.
    Of(OpenTerm),
    Arrow(u32),
    Unknown(u32),
}

impl Shape {
    pub(super) const TYPE: Shape = Shape::Of(OpenTerm::TYPE);
}

pub(super) enum ShapeView {
    Type,
    /// A family, which stays folded if it is defined.
    Base(Const),
    Arrow(Shape, Shape),
    Unknown(u32),
}

#[derive(Clone, Copy)]
enum Slot {
    /// It may be a type or a kind.
    Open,
    OpenType,
    Solved(Shape),
}

pub(super) struct Shapes<'s> {
    signature: &'s Signature,
    arrows: Vec<(Shape, Shape)>,
    unknowns: Vec<Slot>,
}

impl<'s> Shapes<'s> {
    pub(super) fn new(signature: &'s Signature) -> Self {
        Shapes { signature, arrows: Vec::with_capacity(32), unknowns: Vec::with_capacity(64) }
    }

    pub(super) fn clear(&mut self) {
        self.arrows.clear();
        self.unknowns.clear();
    }

    pub(super) fn arrow(&mut self, domain: Shape, codomain: Shape) -> Shape {
        self.arrows.push((domain, codomain));
        Shape::Arrow(self.arrows.len() as u32 - 1)
    }

    pub(super) fn unknown_type(&mut self) -> Shape {
        self.unknown(Slot::OpenType)
    }

    pub(super) fn unknown_classifier(&mut self) -> Shape {
        self.unknown(Slot::Open)
    }

    fn unknown(&mut self, slot: Slot) -> Shape {
        self.unknowns.push(slot);
        Shape::Unknown(self.unknowns.len() as u32 - 1)
    }

    /// The classifier of a constant, after its implicit arguments.
    pub(super) fn of_constant(&self, constant: Const) -> Shape {
        Shape::Of(self.signature.entry(constant).written)
    }

    /// Follows solved unknowns, and shortens the way for the next time.
    #[inline(always)]
    fn resolve(&mut self, shape: Shape) -> Shape {
        let Shape::Unknown(unknown) = shape else { return shape };
        match self.unknowns[unknown as usize] {
            Slot::Solved(Shape::Unknown(_)) => self.resolve_chain(shape),
            Slot::Solved(solution) => solution,
            Slot::Open | Slot::OpenType => shape,
        }
    }

    fn resolve_chain(&mut self, shape: Shape) -> Shape {
        let mut end = shape;
        while let Shape::Unknown(unknown) = end
            && let Slot::Solved(next) = self.unknowns[unknown as usize]
        {
            end = next;
        }
        let mut step = shape;
        while let Shape::Unknown(unknown) = step
            && let Slot::Solved(next) = &mut self.unknowns[unknown as usize]
        {
            step = std::mem::replace(next, end);
        }
        end
    }

    #[inline(always)]
    pub(super) fn view(&mut self, shape: Shape) -> ShapeView {
        match self.resolve(shape) {
            Shape::Unknown(unknown) => ShapeView::Unknown(unknown),
            Shape::Arrow(arrow) => {
                let (domain, codomain) = self.arrows[arrow as usize];
                ShapeView::Arrow(domain, codomain)
            }
            Shape::Of(mut term) => loop {
                match self.signature.view(term) {
                    View::Lam { body, .. } => term = body,
                    View::Pi { domain, body, .. } => break ShapeView::Arrow(Shape::Of(domain), Shape::Of(body)),
                    View::App(Head::Const(family), _) => break ShapeView::Base(family),
                    View::Type | View::App(..) => break ShapeView::Type,
                }
            },
        }
    }

    fn unfold(&self, family: Const) -> Option<Shape> {
        self.signature.entry(family).body().map(Shape::Of)
    }

    /// The domain and codomain of `shape`, which becomes an arrow if it is unknown.
    #[inline]
    pub(super) fn as_arrow(&mut self, meter: &mut Meter, mut shape: Shape) -> Result<Option<(Shape, Shape)>, Limit> {
        loop {
            meter.charge(1)?;
            match self.view(shape) {
                ShapeView::Arrow(domain, codomain) => return Ok(Some((domain, codomain))),
                ShapeView::Type => return Ok(None),
                ShapeView::Base(family) => match self.unfold(family) {
                    Some(body) => shape = body,
                    None => return Ok(None),
                },
                ShapeView::Unknown(unknown) => {
                    let (domain, codomain) = (self.unknown_type(), self.unknown(self.unknowns[unknown as usize]));
                    self.unknowns[unknown as usize] = Slot::Solved(self.arrow(domain, codomain));
                    return Ok(Some((domain, codomain)));
                }
            }
        }
    }

    /// Whether the shapes could be made equal. What was solved before a failure stays solved.
    #[inline]
    pub(super) fn unify(&mut self, meter: &mut Meter, left: Shape, right: Shape) -> Result<bool, Limit> {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right { Ok(true) } else { self.unify_distinct(meter, left, right) }
    }

    #[inline(never)]
    fn unify_distinct(&mut self, meter: &mut Meter, left: Shape, right: Shape) -> Result<bool, Limit> {
        meter.deeper(|meter| match (self.view(left), self.view(right)) {
            (ShapeView::Unknown(unknown), _) => self.solve(meter, unknown, right),
            (_, ShapeView::Unknown(unknown)) => self.solve(meter, unknown, left),
            (ShapeView::Type, ShapeView::Type) => Ok(true),
            (ShapeView::Base(first), ShapeView::Base(second)) if first == second => Ok(true),
            (ShapeView::Arrow(domain, codomain), ShapeView::Arrow(other_domain, other_codomain)) => {
                Ok(self.unify(meter, domain, other_domain)? & self.unify(meter, codomain, other_codomain)?)
            }
            (first, second) => {
                let body = |view| if let ShapeView::Base(family) = view { self.unfold(family) } else { None };
                match (body(first), body(second)) {
                    (Some(left), _) => self.unify(meter, left, right),
                    (_, Some(right)) => self.unify(meter, left, right),
                    (None, None) => Ok(false),
                }
            }
        })
    }

    fn solve(&mut self, meter: &mut Meter, unknown: u32, solution: Shape) -> Result<bool, Limit> {
        let must_be_type = matches!(self.unknowns[unknown as usize], Slot::OpenType);
        if self.occurs(meter, unknown, solution)? || must_be_type && !self.require_type(meter, solution)? {
            return Ok(false);
        }
        self.unknowns[unknown as usize] = Slot::Solved(solution);
        Ok(true)
    }

    fn occurs(&mut self, meter: &mut Meter, unknown: u32, shape: Shape) -> Result<bool, Limit> {
        match self.resolve(shape) {
            Shape::Of(_) => Ok(false),
            Shape::Unknown(other) => Ok(other == unknown),
            Shape::Arrow(arrow) => {
                let (domain, codomain) = self.arrows[arrow as usize];
                meter.deeper(|meter| Ok(self.occurs(meter, unknown, domain)? || self.occurs(meter, unknown, codomain)?))
            }
        }
    }

    /// Whether `shape` can be a type rather than a kind, which it then has to remain.
    pub(super) fn require_type(&mut self, meter: &mut Meter, mut shape: Shape) -> Result<bool, Limit> {
        loop {
            match self.view(shape) {
                ShapeView::Type => return Ok(false),
                ShapeView::Base(_) => return Ok(true),
                ShapeView::Arrow(_, codomain) => shape = codomain,
                ShapeView::Unknown(unknown) => {
                    self.unknowns[unknown as usize] = Slot::OpenType;
                    return Ok(true);
                }
            }
            meter.charge(1)?;
        }
    }
}
