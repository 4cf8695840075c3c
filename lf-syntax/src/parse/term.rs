//! Terms, by operator precedence on an explicit stack.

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
    /// The operator, or the opening bracket.
    token: Token,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    /// `->`, `<-`, `:`, or a declared operator.
    Operator(Option<Ident>, Grouping),
    /// `(`, and so many more right after it, up to this position among the tokens.
    Parentheses { more: u32, last: u32 },
    /// `{x:` or `[x:`.
    Label(Ident),
    /// `{x:A}` or `[x:A]`, whose body extends as far right as it can.
    Body(BinderId),
}

#[derive(Default)]
struct State {
    stack: Vec<Pending>,
    operand: Option<Operand>,
    open_brackets: usize,
}

impl State {
    #[inline]
    fn push(&mut self, token: Token, form: Form) {
        self.stack.push(Pending { left: self.operand.take(), token, form });
    }
}

impl<S: Scope> Cursor<'_, S> {
    /// Reads as long a term as there is.
    pub fn term(&mut self) -> Parsed<TermId> {
        let state = &mut State { stack: Vec::with_capacity(16), ..State::default() };
        loop {
            let token = self.peek();
            match token.kind {
                Kind::Name => self.names_in_a_row(state)?,
                Kind::OpenParen => {
                    let run = self.tokens[self.at..].iter().take_while(|token| token.kind == Kind::OpenParen).count();
                    self.at += run;
                    state.open_brackets += run;
                    state.push(token, Form::Parentheses { more: run as u32 - 1, last: self.at as u32 - 1 });
                }
                Kind::OpenBrace | Kind::OpenBracket => {
                    self.at += 1;
                    let name = self.bound_name()?;
                    if self.eat(Kind::Colon) {
                        state.open_brackets += 1;
                        state.push(token, Form::Label(name));
                    } else {
                        self.start_body(state, token, name, None)?;
                    }
                }
                Kind::Type | Kind::Underscore | Kind::String => {
                    self.at += 1;
                    let term = match token.kind {
                        Kind::Type => Term::Type,
                        Kind::Underscore => Term::Hole,
                        _ => Term::String(self.symbols.intern(self.spelling(token))),
                    };
                    self.leaf(state, term, token.span);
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
                    self.take_left_operand(state, token, grouping)?;
                    self.at += 1;
                    state.push(token, Form::Operator(None, grouping));
                }
                _ => {
                    if let Some(term) = self.close_innermost(state)? {
                        return Ok(term);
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

    #[inline]
    fn bound_name(&mut self) -> Parsed<Ident> {
        let name = self.optional_name()?;
        if self.scope.fixity(name.symbol).is_some() {
            Err(error(ErrorKind::BoundOperator, name.span))
        } else {
            Ok(name)
        }
    }

    #[inline]
    fn end_binder(&mut self, opener: Token, name: Ident, label: Option<TermId>) -> Parsed<Binder> {
        if label.is_none() && self.peek().kind == Kind::Name {
            let choices: &[&str] = if opener.kind == Kind::OpenBrace { &[":", "}"] } else { &[":", "]"] };
            return Err(self.expected(Expected::OneOf(choices)));
        }
        Ok(Binder { name, label, span: self.close(opener)? })
    }

    #[inline]
    fn start_body(&mut self, state: &mut State, opener: Token, name: Ident, label: Option<TermId>) -> Parsed<()> {
        let binder = self.end_binder(opener, name, label)?;
        state.push(opener, Form::Body(self.terms.add_binder(binder)));
        Ok(())
    }

    /// Most of a large text is `f x y z`. This loop keeps the application so far in registers.
    #[inline]
    fn names_in_a_row(&mut self, state: &mut State) -> Parsed<()> {
        let (mut rest, mut operand) = (&self.tokens[self.at..], state.operand);
        while let &[Token { kind: Kind::Name, span }, Token { kind: next, .. }, ..] = rest
            && next != Kind::Dot
            && let symbol = self.symbols.intern_at(self.text, span)
            && self.scope.fixity(symbol).is_none()
        {
            let leaf = self.add(Term::Name(symbol), span);
            (rest, operand) = (&rest[1..], Some(self.juxtapose(operand, leaf)));
        }
        (self.at, state.operand) = (self.tokens.len() - rest.len(), operand);
        if rest[0].kind == Kind::Name { self.constant_or_variable(state, rest[0]) } else { Ok(()) }
    }

    #[inline(never)]
    fn constant_or_variable(&mut self, state: &mut State, token: Token) -> Parsed<()> {
        let name = self.name()?;
        match self.scope.fixity(name.symbol) {
            None => self.leaf(state, Term::Name(name.symbol), name.span),
            Some(fixity) => self.operator(state, token, name, fixity)?,
        }
        Ok(())
    }

    fn operator(&mut self, state: &mut State, token: Token, name: Ident, fixity: Fixity) -> Parsed<()> {
        let grouping = Grouping::of(fixity);
        if !matches!(fixity, Fixity::Prefix(_)) {
            self.take_left_operand(state, token, grouping)?;
        }
        match (fixity, state.operand) {
            (Fixity::Postfix(_), Some(argument)) => {
                let operator = self.add(Term::Name(name.symbol), name.span);
                state.operand = Some(self.apply(operator, argument));
            }
            _ => state.push(token, Form::Operator(Some(name), grouping)),
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, term: Term, span: Span) -> Operand {
        Operand { term: self.terms.add(term, span), span }
    }

    #[inline]
    fn apply(&mut self, function: Operand, argument: Operand) -> Operand {
        self.add(Term::App(function.term, argument.term), function.span.join(argument.span))
    }

    /// Juxtaposition binds most tightly, so it is reduced at once.
    #[inline]
    fn juxtapose(&mut self, left: Option<Operand>, right: Operand) -> Operand {
        left.map_or(right, |function| self.apply(function, right))
    }

    #[inline]
    fn leaf(&mut self, state: &mut State, term: Term, span: Span) {
        let leaf = self.add(term, span);
        state.operand = Some(self.juxtapose(state.operand, leaf));
    }

    /// Reduces the pending operators that bind more tightly than `operator`, which leaves its left operand current.
    fn take_left_operand(&mut self, state: &mut State, operator: Token, grouping: Grouping) -> Parsed<()> {
        let mut operand = state.operand.ok_or_else(|| error(ErrorKind::NoLeftOperand, operator.span))?;
        while let Some(pending @ &Pending { form: Form::Operator(name, earlier), token, .. }) = state.stack.last() {
            match earlier.binds_before(grouping) {
                Some(true) => operand = self.reduce_operator(pending, name, operand),
                Some(false) => break,
                None => return Err(error(ErrorKind::AmbiguousOperators { earlier: token.span }, operator.span)),
            }
            state.stack.pop();
        }
        state.operand = Some(operand);
        Ok(())
    }

    fn reduce_operator(&mut self, pending: &Pending, name: Option<Ident>, right: Operand) -> Operand {
        if let Some(name) = name {
            let operator = self.add(Term::Name(name.symbol), name.span);
            if let (Some(left), Some(Fixity::Infix(..))) = (pending.left, self.scope.fixity(name.symbol)) {
                let partial = self.apply(operator, left);
                return self.apply(partial, right);
            }
            let applied = self.apply(operator, right);
            return self.juxtapose(pending.left, applied);
        }
        let left = pending.left.expect("an infix operator waits with its left operand");
        let term = match pending.token.kind {
            Kind::Arrow => Term::Arrow(left.term, right.term),
            Kind::BackArrow => Term::Arrow(right.term, left.term),
            _ => Term::Ascription(left.term, right.term),
        };
        self.add(term, left.span.join(right.span))
    }

    /// At a token that no term continues with: ends the innermost bracket, or else gives the whole term.
    #[inline]
    fn close_innermost(&mut self, state: &mut State) -> Parsed<Option<TermId>> {
        let Some(mut operand) = state.operand else { return Err(self.no_operand(state)) };
        while let Some(pending) = state.stack.pop() {
            match pending.form {
                Form::Operator(name, _) => operand = self.reduce_operator(&pending, name, operand),
                Form::Body(binder) => {
                    let form = if pending.token.kind == Kind::OpenBrace { Term::Pi } else { Term::Lambda };
                    let abstraction = self.add(form(binder, operand.term), pending.token.span.join(operand.span));
                    operand = self.juxtapose(pending.left, abstraction);
                }
                Form::Parentheses { more, last } => {
                    let bracketed = Operand { term: operand.term, span: self.close(self.tokens[last as usize])? };
                    state.open_brackets -= 1;
                    state.operand = Some(match more.checked_sub(1) {
                        None => self.juxtapose(pending.left, bracketed),
                        Some(more) => {
                            state.stack.push(Pending { form: Form::Parentheses { more, last: last - 1 }, ..pending });
                            bracketed
                        }
                    });
                    return Ok(None);
                }
                Form::Label(name) => {
                    state.open_brackets -= 1;
                    state.operand = pending.left;
                    return self.start_body(state, pending.token, name, Some(operand.term)).map(|()| None);
                }
            }
        }
        if self.peek().kind == Kind::Equal {
            self.check_separator(true)?;
        }
        Ok(Some(operand.term))
    }

    #[cold]
    fn no_operand(&self, state: &State) -> crate::SyntaxError {
        let unexpected = self.expected(Expected::Term);
        match (state.stack.last(), unexpected.kind) {
            (Some(Pending { form: Form::Operator(..), token, .. }), ErrorKind::Expected(_)) => {
                error(ErrorKind::NoRightOperand, token.span)
            }
            _ => unexpected,
        }
    }
}
