//! Terms, by operator precedence on an explicit stack.

use std::ops::ControlFlow;

use super::cursor::{Cursor, Parsed, error};
use crate::fixity::Grouping;
use crate::token::{Kind, Token};
use crate::{Binder, BinderId, ErrorKind, Expected, Fixity, Ident, Scope, Span, Term, TermId};

/// A finished term, and its extent with any brackets around it.
#[derive(Clone, Copy)]
struct Operand {
    term: TermId,
    span: Span,
}

/// Something that waits for the term on its right.
struct Pending {
    /// An infix operator's left operand; for all else, the function that the result is an argument of.
    left: Option<Operand>,
    /// The position among the tokens of the operator, or of the opening bracket.
    at: u32,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    /// `->`, `<-`, `:`, or a declared operator.
    Operator(Option<Ident>, Grouping),
    /// `(`.
    Parenthesis,
    /// `{x:` or `[x:`.
    Label(Ident),
    /// `{x:A}` or `[x:A]`, whose body extends as far right as it can.
    Body(BinderId),
    /// The `&` of `{x:A} &`, which is applied to the abstraction that waits above it.
    PairType(Ident),
}

#[derive(Default)]
struct State {
    stack: Vec<Pending>,
    open_brackets: usize,
}

impl State {
    fn push(&mut self, left: Option<Operand>, at: usize, form: Form) {
        self.stack.push(Pending { left, at: at as u32, form });
    }
}

impl<S: Scope> Cursor<'_, S> {
    /// Reads as long a term as there is.
    pub fn term(&mut self) -> Parsed<TermId> {
        let state = &mut State { stack: Vec::with_capacity(24), ..State::default() };
        // The term since the last pending entry. It is passed by value, which keeps it in registers.
        let mut operand = None;
        loop {
            let (token, at) = (self.peek(), self.at);
            operand = match token.kind {
                Kind::Name => self.constant_or_variable(state, operand, token)?,
                Kind::OpenParen => {
                    self.at += 1;
                    state.open_brackets += 1;
                    state.push(operand, at, Form::Parenthesis);
                    None
                }
                Kind::OpenBrace | Kind::OpenBracket => {
                    // The body of a λ reaches to the end, and there a colon may ascribe a type to an object.
                    self.in_classifier &= token.kind == Kind::OpenBrace || state.open_brackets > 0;
                    self.at += 1;
                    let name = self.bound_name()?;
                    if self.eat(Kind::Colon) {
                        state.open_brackets += 1;
                        state.push(operand, at, Form::Label(name));
                    } else {
                        state.push(operand, at, self.body(token, name, None)?);
                    }
                    None
                }
                Kind::Type | Kind::Underscore | Kind::String => {
                    self.at += 1;
                    let term = match token.kind {
                        Kind::Type => Term::Type,
                        Kind::Underscore => Term::Hole,
                        _ => Term::String(self.symbols.intern(self.spelling(token))),
                    };
                    Some(self.leaf(operand, term, token.span))
                }
                Kind::Arrow | Kind::BackArrow | Kind::Colon => {
                    let grouping = match token.kind {
                        Kind::Arrow => Grouping::ARROW,
                        Kind::BackArrow => Grouping::BACK_ARROW,
                        _ => {
                            self.check_separator(state.open_brackets == 0)?;
                            Grouping::ASCRIPTION
                        }
                    };
                    let left = self.left_operand(state, operand, token, grouping)?;
                    self.at += 1;
                    state.push(Some(left), at, Form::Operator(None, grouping));
                    None
                }
                _ => {
                    let Some(innermost) = operand else { return Err(self.no_operand(state)) };
                    match self.close_innermost(state, innermost)? {
                        ControlFlow::Continue(operand) => operand,
                        ControlFlow::Break(term) => return Ok(term),
                    }
                }
            }
        }
    }

    /// `{x:A} {y} …`, at least one.
    pub fn context(&mut self) -> Parsed<Vec<Binder>> {
        if self.peek().kind != Kind::OpenBrace {
            return Err(self.expected(Expected::OneOf(&["{"])));
        }
        self.many(&[Kind::OpenBrace], Self::braced_binder)
    }

    /// `{x:A}` or `{x}`, when the next token is the brace.
    pub fn braced_binder(&mut self) -> Parsed<Binder> {
        let opener = self.advance();
        let name = self.bound_name()?;
        let label = if self.eat(Kind::Colon) { Some(self.term()?) } else { None };
        self.end_binder(opener, name, label)
    }

    fn bound_name(&mut self) -> Parsed<Ident> {
        let name = self.optional_name()?;
        if self.scope.fixity(name.symbol).is_some() {
            Err(error(ErrorKind::BoundOperator, name.span))
        } else {
            Ok(name)
        }
    }

    fn end_binder(&mut self, opener: Token, name: Ident, label: Option<TermId>) -> Parsed<Binder> {
        if label.is_none() && self.peek().kind == Kind::Name {
            let choices: &[&str] = if opener.kind == Kind::OpenBrace { &[":", "}"] } else { &[":", "]"] };
            return Err(self.expected(Expected::OneOf(choices)));
        }
        Ok(Binder { name, label, span: self.close(opener)? })
    }

    /// Ends a binder, which then waits for its body.
    fn body(&mut self, opener: Token, name: Ident, label: Option<TermId>) -> Parsed<Form> {
        let binder = self.end_binder(opener, name, label)?;
        Ok(Form::Body(self.terms.add_binder(binder)))
    }

    /// Reads a name that may be qualified, or an operator.
    fn constant_or_variable(
        &mut self,
        state: &mut State,
        operand: Option<Operand>,
        token: Token,
    ) -> Parsed<Option<Operand>> {
        let (at, name) = (self.at, self.name()?);
        let Some(fixity) = self.scope.fixity(name.symbol) else {
            return Ok(Some(self.leaf(operand, Term::Name(name.symbol), name.span)));
        };
        if fixity == Fixity::PAIR_TYPE
            && operand.is_none()
            && self.follows_braces(state, at)
            && let Some(binder) = state.stack.pop()
        {
            state.push(binder.left, at, Form::PairType(name));
            state.stack.push(Pending { left: None, ..binder });
            return Ok(None);
        }
        let grouping = Grouping::of(fixity);
        let left = match fixity {
            Fixity::Prefix(_) => operand,
            _ => Some(self.left_operand(state, operand, token, grouping)?),
        };
        if let (Fixity::Postfix(_), Some(argument)) = (fixity, left) {
            let operator = self.add(Term::Name(name.symbol), name.span);
            return Ok(Some(self.apply(operator, argument)));
        }
        state.push(left, at, Form::Operator(Some(name), grouping));
        Ok(None)
    }

    /// Whether the token at this position comes right after `{x:A}`.
    fn follows_braces(&self, state: &State, at: usize) -> bool {
        matches!(state.stack.last(), Some(Pending { form: Form::Body(_), .. }))
            && self.tokens[at - 1].kind == Kind::CloseBrace
    }

    fn token(&self, pending: &Pending) -> Token {
        self.tokens[pending.at as usize]
    }

    fn add(&mut self, term: Term, span: Span) -> Operand {
        Operand { term: self.terms.add(term, span), span }
    }

    fn apply(&mut self, function: Operand, argument: Operand) -> Operand {
        self.add(Term::App(function.term, argument.term), function.span.join(argument.span))
    }

    /// Juxtaposition binds most tightly, so it is reduced at once.
    fn juxtapose(&mut self, left: Option<Operand>, right: Operand) -> Operand {
        left.map_or(right, |function| self.apply(function, right))
    }

    fn leaf(&mut self, left: Option<Operand>, term: Term, span: Span) -> Operand {
        let leaf = self.add(term, span);
        self.juxtapose(left, leaf)
    }

    /// Reduces the pending operators that bind more tightly than `operator`, and gives its left operand.
    fn left_operand(
        &mut self,
        state: &mut State,
        operand: Option<Operand>,
        operator: Token,
        grouping: Grouping,
    ) -> Parsed<Operand> {
        let mut operand = operand.ok_or_else(|| error(ErrorKind::NoLeftOperand, operator.span))?;
        while let Some(pending @ &Pending { form: Form::Operator(name, earlier), .. }) = state.stack.last() {
            match earlier.binds_before(grouping) {
                Some(true) => operand = self.reduce_operator(pending, name, operand),
                Some(false) => break,
                None => {
                    let earlier = self.token(pending).span;
                    return Err(error(ErrorKind::AmbiguousOperators { earlier }, operator.span));
                }
            }
            state.stack.pop();
        }
        Ok(operand)
    }

    fn reduce_operator(&mut self, pending: &Pending, name: Option<Ident>, right: Operand) -> Operand {
        if let Some(name) = name {
            let operator = self.add(Term::Name(name.symbol), name.span);
            if let (Some(left), Some(fixity @ Fixity::Infix(..))) = (pending.left, self.scope.fixity(name.symbol)) {
                if fixity == Fixity::PAIR_TYPE {
                    let parts = self.add(Term::Arrow(left.term, right.term), left.span.join(right.span));
                    return self.apply(operator, parts);
                }
                let partial = self.apply(operator, left);
                return self.apply(partial, right);
            }
            let applied = self.apply(operator, right);
            return self.juxtapose(pending.left, applied);
        }
        let left = pending.left.expect("an infix operator waits with its left operand");
        let term = match self.token(pending).kind {
            Kind::Arrow => Term::Arrow(left.term, right.term),
            Kind::BackArrow => Term::Arrow(right.term, left.term),
            _ => Term::Ascription(left.term, right.term),
        };
        self.add(term, left.span.join(right.span))
    }

    /// At a token that no term continues with: ends the innermost bracket, or else gives the whole term.
    fn close_innermost(
        &mut self,
        state: &mut State,
        mut operand: Operand,
    ) -> Parsed<ControlFlow<TermId, Option<Operand>>> {
        while let Some(pending) = state.stack.pop() {
            match pending.form {
                Form::Operator(name, _) => operand = self.reduce_operator(&pending, name, operand),
                Form::Body(binder) => {
                    let opener = self.token(&pending);
                    let term = match opener.kind {
                        Kind::OpenBrace => Term::Pi(binder, operand.term),
                        _ => Term::Lambda(binder, operand.term),
                    };
                    let abstraction = self.add(term, opener.span.join(operand.span));
                    operand = self.juxtapose(pending.left, abstraction);
                }
                Form::PairType(name) => {
                    let operator = self.add(Term::Name(name.symbol), name.span);
                    let pair_type = self.apply(operator, operand);
                    operand = self.juxtapose(pending.left, pair_type);
                }
                Form::Parenthesis => {
                    let bracketed = Operand { term: operand.term, span: self.close(self.token(&pending))? };
                    state.open_brackets -= 1;
                    return Ok(ControlFlow::Continue(Some(self.juxtapose(pending.left, bracketed))));
                }
                Form::Label(name) => {
                    state.open_brackets -= 1;
                    let body = self.body(self.token(&pending), name, Some(operand.term))?;
                    state.push(pending.left, pending.at as usize, body);
                    return Ok(ControlFlow::Continue(None));
                }
            }
        }
        if self.peek().kind == Kind::Equal {
            self.check_separator(true)?;
        }
        Ok(ControlFlow::Break(operand.term))
    }

    #[cold]
    fn no_operand(&self, state: &State) -> Box<crate::SyntaxError> {
        let unexpected = self.expected(Expected::Term);
        match (state.stack.last(), unexpected.kind) {
            (Some(pending @ Pending { form: Form::Operator(..), .. }), ErrorKind::Expected(_)) => {
                error(ErrorKind::NoRightOperand, self.token(pending).span)
            }
            _ => unexpected,
        }
    }
}
