//! Twelf's directives for proof search.

use lf_elab::FileId;
use lf_syntax::directive::Directive;
use lf_syntax::{Declaration, DeclarationKind};

use crate::{Session, twelf};

pub(crate) fn directive(session: &mut Session, file: FileId, declaration: &Declaration) {
    let DeclarationKind::Directive(directive) = &declaration.kind else { return };
    twelf::not_checked(session, file, declaration, directive.keyword());
    if let Directive::Solve(solve) = directive {
        for name in solve.defines.iter().map(|define| define.name).chain([solve.name]) {
            twelf::declare_failed(session, file, name, declaration.span);
        }
    }
}
