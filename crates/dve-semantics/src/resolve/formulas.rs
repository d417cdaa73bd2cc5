//! Formulas. They are parsed here, since how their words split depends on the declared names.

use dve_ltl::{Connective, Formula, Modality};
use dve_syntax::ast::{self, AstNode};
use dve_syntax::{Declared, Fix, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken, TextSize};

use super::{Context, Resolver};
use crate::Code;
use crate::diagnostic::Problem;
use crate::hir::{Body, Expr, Property};
use crate::limits::MAX_FORMULA_SIZE;

type Atoms = Vec<(String, Expr)>;

impl Resolver<'_> {
    pub(super) fn property(&mut self, text: &str, offset: TextSize) {
        (self.context, self.offset) = (Context::Formula, offset);
        let parse = dve_syntax::parse_formula(text, &|name| {
            if self.globals.model.get(name).is_some_and(|symbol| symbol.kind.is_process()) {
                return Some(Declared::Process);
            }
            self.lookup(name).map(|_| Declared::Other)
        });
        let root = parse.syntax();
        self.out.formula = Some((parse.green, offset));
        let mut misread: Vec<_> = parse.errors.iter().map(Problem::from).collect();
        if misread.is_empty() {
            misread.extend(
                root.descendants().filter_map(ast::Atom::cast).find_map(|it| self.bare_remote(&it)),
            );
        }

        let mut property = Property { formula: None, atoms: Vec::new() };
        if size(&root) > MAX_FORMULA_SIZE {
            let message = format!(
                "this formula is too large; the limit is {MAX_FORMULA_SIZE} operators and atoms"
            );
            self.report(Code::FormulaTooLarge, root.text_range() + offset, message);
        } else {
            property.formula =
                self.formula(root.children().find_map(ast::Formula::cast), &mut property.atoms);
        }
        if !misread.is_empty() {
            self.out.problems =
                misread.into_iter().map(|problem| problem.shifted(offset)).collect();
            property = Property { formula: None, atoms: Vec::new() };
        }
        self.out.body = Body::Formula(property);
    }

    /// Finds `P->x` without braces, which has been read as "`P` implies `x`".
    fn bare_remote(&self, atom: &ast::Atom) -> Option<Problem> {
        let next = |token: SyntaxToken| {
            std::iter::successors(token.next_token(), SyntaxToken::next_token)
                .find(|it| !it.kind().is_trivia())
        };
        let last = atom.syntax().last_token().filter(|token| token.kind() != SyntaxKind::RBrace)?;
        let arrow = next(last).filter(|token| token.kind() == SyntaxKind::Arrow)?;
        let path = match atom.expr()? {
            ast::Expr::Chain(comparison) => comparison.operands().last()?,
            term => term,
        };
        let ast::Expr::Path(path) = path else { return None };
        if path.member().is_some() || !self.lookup(&path.head()?.text())?.kind.is_process() {
            return None;
        }
        let local = next(arrow)?.parent_ancestors().find_map(ast::Atom::cast)?;
        let range = atom.syntax().text_range().cover(local.syntax().text_range());
        let message =
            "in a formula `->` means \"implies\"; read a local in braces, as in `{P->x < 3}`";
        let fix = Fix::surround("Put the expression in braces", range, "{", "}");
        Some(Problem::new(Code::NeedsBraces, range, message).with_fix(fix))
    }

    fn formula(&mut self, formula: Option<ast::Formula>, atoms: &mut Atoms) -> Option<Formula> {
        match formula? {
            ast::Formula::Atom(atom) => Some(self.atom(&atom, atoms)),
            ast::Formula::FormulaParen(paren) => self.formula(paren.inner(), atoms),
            ast::Formula::FormulaUnary(unary) => {
                let modality = match unary.operator()?.kind() {
                    SyntaxKind::Next => Modality::Next,
                    SyntaxKind::Eventually => Modality::Eventually,
                    SyntaxKind::Always => Modality::Always,
                    _ => Modality::Not,
                };
                Some(Formula::unary(modality, self.formula(unary.operand(), atoms)?))
            }
            ast::Formula::FormulaChain(chain) => self.formula_chain(&chain, atoms),
        }
    }

    fn atom(&mut self, atom: &ast::Atom, atoms: &mut Atoms) -> Formula {
        let text = spelling(atom.syntax());
        if let Ok(truth) = text.parse() {
            return Formula::Constant(truth);
        }
        let is_bare_comparison =
            !text.starts_with('{') && matches!(atom.expr(), Some(ast::Expr::Chain(_)));
        atoms.push((
            if is_bare_comparison { format!("{{{text}}}") } else { text },
            self.expr(atom.expr()),
        ));
        Formula::Atom(atoms.len() - 1)
    }

    fn formula_chain(&mut self, chain: &ast::FormulaChain, atoms: &mut Atoms) -> Option<Formula> {
        let connectives: Vec<_> = chain.operators().map(|token| connective(token.kind())).collect();
        let from_right =
            !matches!(connectives.first()?, Connective::And | Connective::Or | Connective::Xor);
        let operands: Vec<_> = chain.operands().collect();
        self.check_grouping(
            &operands,
            from_right && connectives.iter().any(|&it| it != Connective::Iff),
        );
        let operands: Vec<_> =
            operands.into_iter().map(|it| self.formula(Some(it), atoms)).collect();
        let mut operands = operands.into_iter();
        if from_right {
            let last = operands.next_back()??;
            let mut pairs = operands.zip(connectives).rev();
            pairs.try_fold(last, |right, (left, op)| Some(Formula::binary(op, left?, right)))
        } else {
            let first = operands.next()??;
            let mut pairs = operands.zip(connectives);
            pairs.try_fold(first, |left, (right, op)| Some(Formula::binary(op, left, right?)))
        }
    }

    fn check_grouping(&mut self, operands: &[ast::Formula], groups_right: bool) {
        let ranges = match operands {
            [_, second, .., last] if groups_right => {
                vec![self.range(second).cover(self.range(last))]
            }
            _ => {
                let inner = operands
                    .iter()
                    .skip(1)
                    .filter(|it| matches!(it, ast::Formula::FormulaChain(_)));
                inner.map(|it| self.range(it)).collect()
            }
        };
        for range in ranges {
            let message = "this part groups first here, but DiVinE reads binary operators from the left; add parentheses";
            self.grouping_differs(range, message.to_owned());
        }
    }
}

/// Counts atoms and operators.
fn size(root: &SyntaxNode) -> usize {
    let weights = root.descendants().filter_map(ast::Formula::cast).map(|formula| match formula {
        ast::Formula::FormulaChain(chain) => chain.operators().count(),
        ast::Formula::FormulaParen(_) => 0,
        _ => 1,
    });
    weights.sum()
}

fn connective(kind: SyntaxKind) -> Connective {
    match kind {
        SyntaxKind::Arrow => Connective::Implies,
        SyntaxKind::Iff => Connective::Iff,
        SyntaxKind::Caret => Connective::Xor,
        SyntaxKind::Until => Connective::Until,
        SyntaxKind::WeakUntil => Connective::WeakUntil,
        SyntaxKind::Release => Connective::Release,
        SyntaxKind::AmpAmp | SyntaxKind::AndKw | SyntaxKind::Star => Connective::And,
        _ => Connective::Or,
    }
}

/// The text with standard spacing, so that layout does not reach the job.
fn spelling(node: &SyntaxNode) -> String {
    let tokens = node.descendants_with_tokens().filter_map(SyntaxElement::into_token);
    let spaced = tokens.filter(|token| !token.kind().is_trivia()).map(|token| match token.kind() {
        SyntaxKind::Comma | SyntaxKind::NotKw => format!("{token} "),
        _ if token.parent().is_some_and(|it| it.kind() == SyntaxKind::Chain) => {
            format!(" {token} ")
        }
        _ => token.to_string(),
    });
    spaced.collect()
}
