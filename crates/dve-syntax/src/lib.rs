//! Text to trees: models, expressions, formulas, `.ltl` files and `// dve:` options.
//!
//! - Parsing never fails. Any text gives a tree that spells it exactly, and a list of errors.
//! - One mistake gives one error.
//! - Operators of one level form one flat node, and no tree is much deeper than [`MAX_NESTING`],
//!   so plain recursion over a tree is safe.
//! - Nothing here knows names or files. The formula lexer is handed a test for declared names.

pub mod ast;
mod builder;
mod error;
mod formula_lexer;
mod grammar;
mod kind;
mod lexer;
mod ltl_lexer;
mod options;
mod other_language;
mod parser;
mod typography;

pub use error::{Edit, ErrorKind, Fix, SyntaxError};
pub use formula_lexer::{Declared, is_operator_letter};
pub use kind::{Dve, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use lexer::is_name;
pub use options::{OptionWord, option_words};
pub use rowan::{GreenNode, TextRange, TextSize};

use parser::Parser;

/// How deep parentheses, operators, subscripts and loops may nest.
pub const MAX_NESTING: usize = 256;

/// How many errors are worth reporting.
pub const MAX_ERRORS: usize = 100;

/// A tree and its errors, in the order of the text. They end at one more than [`MAX_ERRORS`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    pub green: GreenNode,
    pub errors: Vec<SyntaxError>,
}

impl Parse {
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }
}

/// Parses a model. The root is an [`ast::ModelFile`].
pub fn parse_model(text: &str) -> Parse {
    let tokens = lexer::lex(text);
    let mut parse = Parser::run(text, &tokens, SyntaxKind::ModelFile, grammar::model_file);
    if !parse.errors.is_empty()
        && let Some(error) = other_language::recognise(text, &tokens)
    {
        parse.errors = vec![error];
    }
    parse
}

/// Parses an expression that stands alone. The root is an [`ast::ExprRoot`].
pub fn parse_expression(text: &str) -> Parse {
    Parser::run(text, &lexer::lex(text), SyntaxKind::ExprRoot, grammar::expression_root)
}

/// Parses a formula, without its quotes. The root is an [`ast::FormulaRoot`].
pub fn parse_formula(text: &str, declared: &dyn Fn(&str) -> Option<Declared>) -> Parse {
    let tokens = formula_lexer::lex(text, declared);
    Parser::run(text, &tokens, SyntaxKind::FormulaRoot, grammar::formula_root)
}

/// Parses an `.ltl` file. The root is an [`ast::LtlFile`], in which each formula is one token.
pub fn parse_ltl_file(text: &str) -> Parse {
    Parser::run(text, &ltl_lexer::lex(text), SyntaxKind::LtlFile, grammar::ltl_file)
}
