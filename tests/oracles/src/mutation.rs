//! Edits that mostly keep a model's syntax valid, which edits of single bytes rarely do.

use dve_syntax::ast::{self, AstNode};
use dve_syntax::{Fix, SyntaxElement, SyntaxKind, parse_model};
use fastrand::Rng;

/// `$` stands for another expression of the model.
const EXPRESSIONS: &str = "0;1;2;-1;31;32;255;256;32767;-32768;65536;2147483647;-$;~$;!$;\
    ($ imply $);($ || $);($ && $);($ | $);($ ^ $);($ & $);($ == $);($ != $);($ < $);($ >= $);\
    ($ << $);($ >> $);$ + $;$ - $;$ * $;$ / $;$ % $;input($..$)";
const GAPS: &[&str] =
    &["\n", "\n\n\n", "\r\n", " \\\n", " // c\n", "\n// c\n", "/* c */", "\n/* a\nb */"];

/// Replaces, repeats or removes one part of the model's tree.
pub fn mutate(text: &str, seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let all = parse_model(text).syntax().descendants_with_tokens().skip(1);
    let parts: Vec<_> = all.filter(|it| it.kind() != SyntaxKind::Whitespace).collect();
    let Some(target) = random.choice(&parts) else { return text.to_owned() };
    let is_expression = |it: &SyntaxElement| ast::Expr::can_cast(it.kind());
    let is_alike = |it: &&SyntaxElement| {
        it.kind() == target.kind() || is_expression(it) && is_expression(target)
    };
    let alike: Vec<_> = parts.iter().filter(is_alike).collect();
    let another = |random: &mut Rng| alike[random.usize(..alike.len())].to_string();
    let replacement = match random.usize(..8) {
        0 => String::new(),
        1 => format!("{target} {}", another(&mut random)),
        2 => format!("{target}, {}", another(&mut random)),
        3 => format!("{target}{}", GAPS[random.usize(..GAPS.len())]),
        4..=6 if is_expression(target) => {
            let pattern = random.choice(EXPRESSIONS.split(';').collect::<Vec<_>>());
            let filled = |it: char| if it == '$' { another(&mut random) } else { it.to_string() };
            pattern.unwrap_or_default().chars().map(filled).collect()
        }
        _ => another(&mut random),
    };
    Fix::replace(target.text_range(), &replacement).apply(text)
}
