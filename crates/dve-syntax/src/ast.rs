//! Typed views of the tree. Any part may be missing, since the text may be half typed.

pub use rowan::ast::{AstChildren, AstNode};
use rowan::{TextRange, TextSize, ast::support};

use crate::{Dve, SyntaxKind, SyntaxNode, SyntaxToken, lexer};

macro_rules! accessor {
    ($name:ident one $child:ident) => {
        pub fn $name(&self) -> Option<$child> {
            support::child(&self.0)
        }
    };
    ($name:ident many $child:ident) => {
        pub fn $name(&self) -> AstChildren<$child> {
            support::children(&self.0)
        }
    };
    ($name:ident token $($kind:ident)|+) => {
        pub fn $name(&self) -> Option<SyntaxToken> {
            tokens(&self.0).find(|token| matches!(token.kind(), $(SyntaxKind::$kind)|+))
        }
    };
}

macro_rules! nodes {
    ($($(#[$doc:meta])* $node:ident { $($name:ident: $how:ident($($what:tt)+)),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $node(SyntaxNode);

        impl AstNode for $node {
            type Language = Dve;

            fn can_cast(kind: SyntaxKind) -> bool {
                kind == SyntaxKind::$node
            }

            fn cast(node: SyntaxNode) -> Option<Self> {
                Self::can_cast(node.kind()).then_some(Self(node))
            }

            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }

        impl $node {
            $(accessor!($name $how $($what)+);)*
        }
    )*};
}

macro_rules! choice {
    ($choice:ident: $($node:ident)|+) => {
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $choice {
            $($node($node)),+
        }

        impl AstNode for $choice {
            type Language = Dve;

            fn can_cast(kind: SyntaxKind) -> bool {
                matches!(kind, $(SyntaxKind::$node)|+)
            }

            fn cast(node: SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $(SyntaxKind::$node => Some(Self::$node($node(node))),)+
                    _ => None,
                }
            }

            fn syntax(&self) -> &SyntaxNode {
                match self {
                    $(Self::$node(node) => &node.0),+
                }
            }
        }
    };
}

choice!(Item: VarDecl | ChannelDecl | ExpressionDef | Process | Instance | ForLoop | LtlProperty | System);
choice!(Expr: Literal | Path | Paren | Unary | Chain | InputExpr);
choice!(Formula: Atom | FormulaParen | FormulaUnary | FormulaChain);

nodes! {
    ModelFile { items: many(Item) }
    ExprRoot { expr: one(Expr) }
    FormulaRoot { formula: one(Formula) }
    LtlFile { defines: many(Define), properties: many(PropertyLine) }
    /// A name where it is declared.
    Name {}
    /// A name where it is used.
    NameRef {}
    VarDecl {
        const_token: token(ConstKw),
        input_token: token(InputKw),
        type_token: token(ByteKw | IntKw),
        declarators: many(Declarator),
    }
    ChannelDecl { type_list: one(TypeList), declarators: many(Declarator) }
    TypeList {}
    Declarator { name: one(Name), size: one(Subscript), initialiser: one(Initialiser) }
    /// `[e]`: a size, a capacity or an index.
    Subscript { expr: one(Expr) }
    Initialiser { expr: one(Expr), range: one(Range), list: one(ValueList) }
    ValueList { values: many(Expr) }
    Range {}
    ExpressionDef { name: one(Name), params: one(ParamList), body: one(Expr) }
    ParamList { params: many(Param) }
    Param { key_token: token(KeyKw), name: one(Name) }
    Process {
        property_token: token(PropertyKw),
        name: one(Name),
        params: one(ParamList),
        variables: many(VarDecl),
        channels: many(ChannelDecl),
        state_decls: many(StateDecl),
        init_decls: many(InitDecl),
        commit_decls: many(CommitDecl),
        accept_decls: many(AcceptDecl),
        assert_decls: many(AssertDecl),
        trans_decls: many(TransDecl),
    }
    /// `process Phil(1);`
    Instance { property_token: token(PropertyKw), template: one(NameRef), args: one(ArgList) }
    ArgList { args: many(Expr) }
    ForLoop { name: one(Name), range: one(Range), items: many(Item) }
    LtlProperty { name: one(Name), quoted: token(Quoted) }
    System { sync_token: token(SyncKw), property: one(NameRef) }
    StateDecl { names: many(Name) }
    InitDecl { state: one(NameRef) }
    CommitDecl { states: many(NameRef) }
    AcceptDecl { condition: token(AcceptanceKw), states: many(NameRef), sets: many(StateSet) }
    StateSet { states: many(NameRef) }
    AssertDecl { assertions: many(Assertion) }
    Assertion { state: one(NameRef), condition: one(Expr) }
    TransDecl { transitions: many(Transition) }
    Transition {
        source: one(Source),
        target: one(Target),
        branches: one(Branches),
        guard: one(Guard),
        sync: one(Sync),
        effect: one(Effect),
    }
    Source { state: one(NameRef) }
    Target { state: one(NameRef) }
    /// The targets of a probabilistic transition.
    Branches { states: many(NameRef) }
    Guard { conditions: many(Expr) }
    Sync { channel: one(Path), direction: token(Bang | Question) }
    Effect { assignments: many(Assignment) }
    Assignment { target: one(Path) }
    Literal { token: token(Number | TrueKw | FalseKw) }
    /// `x`, `v[i]`, `f(a)`, `P.s`, `P(1)->v[i]`.
    Path { head: one(NameRef), args: one(ArgList), member: one(Member), index: one(Subscript) }
    /// `.state` or `->local`.
    Member { dot_token: token(Dot), name: one(NameRef) }
    Paren { inner: one(Expr) }
    Unary { operator: token(Minus | Tilde | Bang | NotKw), operand: one(Expr) }
    /// Two or more operands, joined by operators of one level.
    Chain { operands: many(Expr) }
    /// `input(0..9)`.
    InputExpr { range: one(Range) }
    /// An expression in a formula, with or without braces.
    Atom { expr: one(Expr) }
    FormulaParen { inner: one(Formula) }
    FormulaUnary {
        operator: token(Bang | NotKw | Next | Eventually | Always),
        operand: one(Formula),
    }
    FormulaChain { operands: many(Formula) }
    Define { name: one(Name), body: one(Expr) }
    PropertyLine { formula: token(FormulaText) }
}

/// The node's own tokens, without trivia.
fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    let tokens = node.children_with_tokens().filter_map(|element| element.into_token());
    tokens.filter(|token| !token.kind().is_trivia())
}

impl Name {
    pub fn text(&self) -> String {
        self.0.first_token().map(|token| token.text().to_owned()).unwrap_or_default()
    }
}

impl NameRef {
    pub fn text(&self) -> String {
        self.0.first_token().map(|token| token.text().to_owned()).unwrap_or_default()
    }
}

impl TypeList {
    pub fn types(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0).filter(|token| token.kind().is_keyword())
    }
}

impl Range {
    pub fn low(&self) -> Option<Expr> {
        self.0.first_child_or_token()?.into_node().and_then(Expr::cast)
    }

    pub fn high(&self) -> Option<Expr> {
        self.0.last_child_or_token()?.into_node().and_then(Expr::cast)
    }
}

impl Process {
    pub fn transitions(&self) -> impl Iterator<Item = Transition> + use<> {
        self.trans_decls().flat_map(|decl| decl.transitions())
    }
}

impl LtlProperty {
    /// The text between the quotes, and where it starts.
    pub fn formula(&self) -> Option<(String, TextSize)> {
        let token = self.quoted()?;
        let inside: TextRange = lexer::inside_quotes(token.text())?;
        Some((token.text()[inside].to_owned(), token.text_range().start() + inside.start()))
    }
}

impl Sync {
    /// The values that are sent, or the places that receive them.
    pub fn values(&self) -> Vec<Expr> {
        match support::child::<ValueList>(&self.0) {
            Some(list) => list.values().collect(),
            None => support::children(&self.0).skip(1).collect(),
        }
    }
}

impl Assignment {
    pub fn value(&self) -> Option<Expr> {
        support::children(&self.0).nth(1)
    }
}

impl Chain {
    pub fn operators(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0)
    }
}

impl FormulaChain {
    pub fn operators(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0)
    }
}
