//! A formula in English.

use dve_syntax::SyntaxKind::{self, *};
use dve_syntax::SyntaxNode;
use dve_syntax::ast::{self, AstNode, Formula};

use crate::tree::one_line;

/// None if a part is missing.
pub(super) fn of(node: &SyntaxNode) -> Option<String> {
    words(&Formula::cast(node.clone())?)
}

fn bare(formula: &Formula) -> Option<Formula> {
    match formula {
        Formula::FormulaParen(paren) => bare(&paren.inner()?),
        _ => Some(formula.clone()),
    }
}

/// The operator and the operand, if the formula has just one.
fn unary(formula: &Formula) -> Option<(SyntaxKind, Formula)> {
    let Formula::FormulaUnary(unary) = bare(formula)? else { return None };
    let operator = unary.operator()?.kind();
    Some((if operator == NotKw { Bang } else { operator }, bare(&unary.operand()?)?))
}

fn words(formula: &Formula) -> Option<String> {
    match bare(formula)? {
        Formula::Atom(atom) => Some(format!("`{}`", one_line(atom.expr()?.syntax()))),
        Formula::FormulaChain(chain) => chain_words(&chain),
        formula => {
            let (operator, operand) = unary(&formula)?;
            unary_words(operator, &operand)
        }
    }
}

/// In parentheses, if it has several parts.
fn part(formula: &Formula) -> Option<String> {
    let words = words(formula)?;
    Some(if matches!(bare(formula)?, Formula::FormulaChain(_)) {
        format!("({words})")
    } else {
        words
    })
}

fn unary_words(operator: SyntaxKind, operand: &Formula) -> Option<String> {
    if let (Always, Formula::FormulaChain(chain)) = (operator, operand)
        && chain.operators().map(|it| it.kind()).eq([Arrow])
        && let [cause, effect] = &chain.operands().collect::<Vec<_>>()[..]
    {
        return Some(format!("whenever {}, {}", part(cause)?, part(effect)?));
    }
    let (phrase, rest) = match (operator, unary(operand)) {
        (Always, Some((Eventually, rest))) => ("again and again", rest),
        (Eventually, Some((Always, rest))) => ("from some point on, always", rest),
        (Always, Some((Bang, rest))) | (Bang, Some((Eventually, rest))) => ("never", rest),
        (Always, _) => ("always", operand.clone()),
        (Eventually, _) => ("eventually", operand.clone()),
        (Next, _) => ("in the next state", operand.clone()),
        _ => ("not", operand.clone()),
    };
    Some(format!("{phrase} {}", part(&rest)?))
}

fn chain_words(chain: &ast::FormulaChain) -> Option<String> {
    // `always a and b` would leave open how far `always` reaches.
    let operand = |it: Formula| match unary(&it) {
        Some((operator, _)) if operator != Bang => Some(format!("({})", words(&it)?)),
        _ => part(&it),
    };
    let mut operands = chain.operands().map(operand).collect::<Option<Vec<_>>>()?;
    let mut operators: Vec<_> = chain.operators().map(|it| it.kind()).collect();
    if operands.len() != operators.len() + 1 {
        return None;
    }
    let groups_right = matches!(operators[0], Arrow | Iff | Until | WeakUntil | Release);
    let is_flat = !groups_right && !operators.contains(&Caret);
    if groups_right {
        operands.reverse();
        operators.reverse();
    }
    let mut operands = operands.into_iter();
    let mut text = operands.next()?;
    for (number, (operator, next)) in operators.into_iter().zip(operands).enumerate() {
        let done = if number == 0 || is_flat { text } else { format!("({text})") };
        text = if groups_right {
            joined(operator, &next, &done)
        } else {
            joined(operator, &done, &next)
        };
    }
    Some(text)
}

fn joined(operator: SyntaxKind, left: &str, right: &str) -> String {
    match operator {
        Arrow => format!("if {left}, then {right}"),
        Iff => format!("{left} exactly if {right}"),
        Until => format!("{left} until {right}, which must come"),
        WeakUntil => format!("{left} until {right}, which need not come"),
        Release => format!("{right} up to and including the first {left}, which need not come"),
        Caret => format!("either {left} or {right}, but not both"),
        AmpAmp | AndKw | Star => format!("{left} and {right}"),
        _ => format!("{left} or {right}"),
    }
}
