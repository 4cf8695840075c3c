//! Twelf's metatheorem directives.

use lf_core::Const;
use lf_elab::FileId;
use lf_syntax::{Declaration, DeclarationKind};

use crate::{Session, twelf};

pub(crate) fn directive(session: &mut Session, file: FileId, declaration: &Declaration) {
    if let DeclarationKind::Directive(directive) = &declaration.kind {
        twelf::not_checked(session, file, declaration, directive.keyword());
    }
}

pub(crate) fn constant(_session: &mut Session, _constant: Const, _written: Option<&Declaration>) {}

pub(crate) fn failed(_session: &mut Session, _family: Option<Const>) {}
