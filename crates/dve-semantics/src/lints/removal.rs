//! Fixes that take something out, together with its comma or its line.

use dve_syntax::ast::{self, AstNode};
use dve_syntax::{Edit, Fix, SyntaxElement, SyntaxKind, SyntaxNode, TextRange, TextSize};

use super::Context;
use crate::{DefKind, Definition, Source};

pub(super) fn of_definition(context: &Context, definition: &Definition) -> Option<Fix> {
    let name = context.around(definition.location).next()?;
    let element = if definition.kind == DefKind::State { name } else { name.parent()? };
    let range = match element.kind() {
        SyntaxKind::Declarator | SyntaxKind::Name => {
            with_comma(&element).or_else(|| Some(element.parent()?.text_range()))?
        }
        _ => element.text_range(),
    };
    let edits = vec![deletion(context.text(definition.location.source), range)];
    Some(Fix { title: format!("Remove `{}`", definition.name), edits })
}

pub(super) fn of_guard(context: &Context, guard: &ast::Guard) -> Fix {
    let edits = vec![deletion(context.text(Source::Model), guard.syntax().text_range())];
    Fix { title: "Remove the guard".into(), edits }
}

pub(super) fn of_transition(context: &Context, transition: &ast::Transition) -> Option<Fix> {
    let node = transition.syntax();
    let next = node.next_sibling().and_then(ast::Transition::cast);
    let is_alone = next.is_none() && node.prev_sibling().is_none();
    let range = match is_alone {
        true => node.parent()?.text_range(),
        false => with_comma(node).unwrap_or(node.text_range()),
    };
    let mut edits = vec![deletion(context.text(Source::Model), range)];
    // The next transition must not lose a source that it leaves out.
    if let (Some(source), Some(heir)) =
        (transition.source(), next.filter(|it| it.source().is_none()))
    {
        edits.push(Edit::insert(
            heir.syntax().text_range().start(),
            &format!("{} ", source.syntax()),
        ));
    }
    Some(Fix { title: "Remove the transition".into(), edits })
}

/// An element of a list with the comma after it, or else with the one before it.
fn with_comma(element: &SyntaxNode) -> Option<TextRange> {
    let comma = |step: fn(&SyntaxElement) -> Option<SyntaxElement>| {
        let mut siblings = std::iter::successors(step(&element.clone().into()), step);
        siblings.find(|it| !it.kind().is_trivia()).filter(|it| it.kind() == SyntaxKind::Comma)
    };
    let comma = comma(SyntaxElement::next_sibling_or_token)
        .or_else(|| comma(SyntaxElement::prev_sibling_or_token))?;
    Some(element.text_range().cover(comma.text_range()))
}

/// Takes the blanks after `range` too, and the whole line if nothing else is on it.
fn deletion(text: &str, range: TextRange) -> Edit {
    let before = text[..range.start().into()].trim_end_matches([' ', '\t']);
    let after = text[range.end().into()..].trim_start_matches([' ', '\t']);
    let line_end = ["\r\n", "\r", "\n"].into_iter().find(|end| after.starts_with(end));
    let end = TextSize::of(text) - TextSize::of(after);
    let range = match line_end {
        Some(line_end) if before.is_empty() || before.ends_with(['\r', '\n']) => {
            TextRange::new(TextSize::of(before), end + TextSize::of(line_end))
        }
        Some(_) => TextRange::new(TextSize::of(before), end),
        None => TextRange::new(range.start(), end),
    };
    Edit { range, text: String::new() }
}
