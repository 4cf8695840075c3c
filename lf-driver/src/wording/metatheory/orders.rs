//! Comparisons that do not evidently hold.

use lf_core::Const;
use lf_core::packed::Term;
use lf_elab::Place;
use lf_meta::findings::{Doubt, Requirement, Unproved, Withheld};
use lf_meta::tables::{Comparison, Order};
use lf_meta::{Check, Site, Step};
use lf_report::Diagnostic;
use lf_syntax::directive::Relation;

use super::{Wording, call_pattern, locate, with_directive};

impl Wording<'_> {
    pub(super) fn no_decrease(&self, unproved: &Unproved, call: Place) -> Diagnostic {
        let (family, is_mutual) = (unproved.family, unproved.family != unproved.caller);
        let how = if unproved.goal.relation == Relation::Less { "is not smaller than" } else { "may be larger than" };
        let message = format!("in {}, the call of {} {how} the head", self.clause(), self.family(family));
        let said = self.with_comparisons(Diagnostic::error("no-decrease", message).label(call, "the call"), unproved);
        let said = with_directive(self.view, said, family, Requirement::Order, "the order");
        if let Some(withheld) = &unproved.withheld {
            return self.withheld(said, withheld);
        }
        said.help(match unproved.decreasing.first() {
            Some(&position) => {
                let pattern = call_pattern(self.view, family, Some(position));
                format!("argument {} is smaller in this call: try the order `X {pattern}`, or add it to a lexicographic one", position + 1)
            }
            None if is_mutual && unproved.goal.relation == Relation::Less => {
                "call it on a part of the head's argument; a family may call another of its group on the same argument only if the callee's pattern comes first".into()
            }
            None => "call it on a part of the head's argument; if a premise computes a smaller one, state that with `%reduces`".into(),
        })
    }

    pub(super) fn circular(&self, callee: Const, call: Place) -> Diagnostic {
        let message =
            format!("this call of {} may lead back here, and no one order covers the cycle", self.family(callee));
        self.checked_by(Diagnostic::error("no-decrease", message).label(call, "the call"))
            .note("Twelf looks at each directive alone, but an assumption or a later `%clause` can join two in a cycle")
            .help("name both families in one directive, with an order that this call decreases")
    }

    pub(super) fn no_reduction(&self, unproved: &Unproved, site: &Site, head: Place) -> Diagnostic {
        let message =
            format!("the `%reduces` of {} does not follow in {}", self.family(unproved.family), self.clause());
        let said = self.with_comparisons(Diagnostic::error("no-reduction", message).label(head, "here"), unproved);
        let weaken = if unproved.goal.relation == Relation::LessOrEqual { "" } else { "claim only `<=`, or " };
        let said = with_directive(self.view, said, unproved.family, Requirement::Reduction, "the claim");
        match &unproved.withheld {
            Some(withheld) => self.withheld(said, withheld),
            None if site.path.contains(&Step::Domain) && !matches!(self.job.check, Check::Reduces(_)) => self
                .checked_by(said)
                .note("Twelf does not check this, but a recursive call is smaller only by a `%reduces` that may run under this assumption")
                .help("make the assumption keep to the claim, or recurse on something that is smaller without it"),
            None => said.help(format!("{weaken}give each premise that computes a part of it a `%reduces` of its own")),
        }
    }

    /// Says why the `%reduces` of a premise is of no use here.
    fn withheld(&self, said: Diagnostic, Withheld { family, doubt }: &Withheld) -> Diagnostic {
        let twelf = format!("Twelf would use the `%reduces` of {} here", self.family(*family));
        match doubt {
            Doubt::Broken(fault) => said.label(locate(self.view, &fault.site), "this assumption breaks a `%reduces`"),
            Doubt::Substitutes(site, measure) => said
                .label(locate(self.view, site), "this clause substitutes")
                .note(format!(
                    "{twelf}, but what is substituted can make the parts of {} larger",
                    self.family(*measure)
                ))
                .help("compare objects of the family that the `%reduces` is about, or recurse on a separate size"),
            Doubt::Postponed(site) => said
                .label(locate(self.view, site), "an unknown is applied here, and not to bound variables")
                .note(format!("{twelf}, but search may succeed by postponing an equation that has no solution"))
                .help("compute the function in an earlier premise, or put a variable in place of its application"),
        }
    }

    fn with_comparisons(&self, said: Diagnostic, unproved: &Unproved) -> Diagnostic {
        let comparisons = || [&unproved.goal].into_iter().chain(&unproved.given);
        let sides = comparisons().flat_map(|it| [&it.smaller, &it.larger]);
        let terms: Vec<_> = sides.flat_map(Order::leaves).map(Term::root).collect();
        let names = self.printer().name_variables(&unproved.names, &terms);
        let titles = ["cannot show"].into_iter().chain(std::iter::repeat("given"));
        titles.zip(comparisons()).fold(said, |said, (title, it)| said.exhibit(title, self.comparison(&names, it), None))
    }

    fn comparison(&self, names: &[String], comparison: &Comparison<Term>) -> String {
        let sign = match comparison.relation {
            Relation::Less => "<",
            Relation::LessOrEqual => "<=",
            Relation::Equal => "=",
        };
        format!("{} {sign} {}", self.order(names, &comparison.smaller), self.order(names, &comparison.larger))
    }

    fn order(&self, names: &[String], order: &Order<Term>) -> String {
        let all =
            |parts: &[Order<Term>]| parts.iter().map(|part| self.order(names, part)).collect::<Vec<_>>().join(" ");
        match order {
            Order::Lexicographic(parts) => format!("{{{}}}", all(parts)),
            Order::Simultaneous(parts) => format!("[{}]", all(parts)),
            Order::Subterm(term) => {
                let text = self.printer().print_in(names, term.root());
                if text.contains(' ') { format!("({text})") } else { text }
            }
        }
    }
}
