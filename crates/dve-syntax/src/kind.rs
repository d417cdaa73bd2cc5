//! The kinds of tokens and nodes.

use logos::Logos;

use crate::lexer;

macro_rules! kinds {
    ($($(#[$($attribute:tt)*])* $kind:ident,)*) => {
        /// Typographic look-alikes lex as the token that was meant, and the parser reports them.
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind { $($(#[$($attribute)*])* $kind,)* }

        const KINDS: &[SyntaxKind] = &[$(SyntaxKind::$kind,)*];
    };
}

kinds! {
    #[regex(r"([ \t\r\n\x0B\x0C\u{A0}\u{202F}\u{FEFF}]|\\[ \t]*[\r\n])+")]
    Whitespace,
    #[token("//", lexer::line_comment)]
    LineComment,
    #[token("/*", lexer::block_comment)]
    BlockComment,
    /// Characters that begin no token.
    Unknown,
    #[regex("[A-Za-z_][A-Za-z0-9_$#]*")]
    Ident,
    #[regex("[0-9]+")]
    Number,
    /// A formula in quotes.
    #[regex("[\"'“”„‘’]", lexer::quoted)]
    Quoted,
    #[token("(")]
    LParen,
    #[token(")")]
    RParen,
    #[token("{")]
    LBrace,
    #[token("}")]
    RBrace,
    #[token("[")]
    LBracket,
    #[token("]")]
    RBracket,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token("->")]
    #[token("→")]
    #[token("⟶")]
    #[token("–>")]
    #[token("—>")]
    #[token("−>")]
    Arrow,
    #[token("=>")]
    #[token("⇒")]
    FatArrow,
    #[token("?")]
    Question,
    #[token("!")]
    #[token("¬")]
    Bang,
    #[token("~")]
    Tilde,
    #[token("=")]
    Eq,
    #[token("==")]
    EqEq,
    #[token("!=")]
    #[token("≠")]
    NotEq,
    #[token("<")]
    Lt,
    #[token("<=")]
    #[token("≤")]
    LtEq,
    #[token(">")]
    Gt,
    #[token(">=")]
    #[token("≥")]
    GtEq,
    #[token("<<")]
    Shl,
    #[token(">>")]
    Shr,
    #[token("+")]
    Plus,
    #[token("-")]
    #[token("–")]
    #[token("—")]
    #[token("−")]
    #[token("‐")]
    #[token("‑")]
    Minus,
    #[token("*")]
    #[token("×")]
    #[token("∗")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("&")]
    Amp,
    #[token("&&")]
    #[token("∧")]
    AmpAmp,
    #[token("|")]
    Pipe,
    #[token("||")]
    #[token("∨")]
    PipePipe,
    #[token("^")]
    Caret,
    #[token("accept")]
    AcceptKw,
    #[token("and")]
    AndKw,
    #[token("assert")]
    AssertKw,
    #[token("async")]
    AsyncKw,
    #[token("byte")]
    ByteKw,
    #[token("channel")]
    ChannelKw,
    #[token("commit")]
    CommitKw,
    #[token("const")]
    ConstKw,
    #[token("effect")]
    EffectKw,
    #[token("false")]
    FalseKw,
    #[token("guard")]
    GuardKw,
    #[token("imply")]
    ImplyKw,
    #[token("init")]
    InitKw,
    #[token("int")]
    IntKw,
    #[token("not")]
    NotKw,
    #[token("or")]
    OrKw,
    #[token("process")]
    ProcessKw,
    #[token("property")]
    PropertyKw,
    #[token("state")]
    StateKw,
    #[token("sync")]
    SyncKw,
    #[token("system")]
    SystemKw,
    #[token("trans")]
    TransKw,
    #[token("true")]
    TrueKw,

    // Names that the parser turns into keywords where the grammar needs them.
    InputKw,
    ExpressionKw,
    KeyKw,
    ForKw,
    LtlKw,
    AcceptanceKw,

    // Operators of formulas.
    #[token("↔")]
    #[token("⇔")]
    Iff,
    #[token("○")]
    Next,
    #[token("◇")]
    #[token("◊")]
    Eventually,
    #[token("□")]
    Always,
    Until,
    WeakUntil,
    Release,

    // Tokens of `.ltl` files.
    Prose,
    HashDefine,
    HashProperty,
    FormulaText,
    LineEnd,
    Eof,

    // Nodes.
    ModelFile,
    ExprRoot,
    FormulaRoot,
    LtlFile,
    Error,
    Name,
    NameRef,
    VarDecl,
    ChannelDecl,
    TypeList,
    Declarator,
    Subscript,
    Initialiser,
    ValueList,
    Range,
    ExpressionDef,
    ParamList,
    Param,
    Process,
    Instance,
    ArgList,
    ForLoop,
    LtlProperty,
    System,
    StateDecl,
    InitDecl,
    CommitDecl,
    AcceptDecl,
    StateSet,
    AssertDecl,
    Assertion,
    TransDecl,
    Transition,
    Source,
    Target,
    Branches,
    Guard,
    Sync,
    Effect,
    Assignment,
    Literal,
    Path,
    Member,
    Paren,
    Unary,
    Chain,
    InputExpr,
    Atom,
    FormulaParen,
    FormulaUnary,
    FormulaChain,
    Define,
    PropertyLine,
}

impl SyntaxKind {
    /// Whether the grammar looks past this token.
    pub fn is_trivia(self) -> bool {
        use SyntaxKind::{BlockComment, LineComment, Prose, Unknown, Whitespace};
        matches!(self, Whitespace | LineComment | BlockComment | Unknown | Prose)
    }

    pub fn is_keyword(self) -> bool {
        (SyntaxKind::AcceptKw..=SyntaxKind::AcceptanceKw).contains(&self)
    }

    /// The level of a binary operator of expressions. A higher one binds tighter.
    pub fn expression_level(self) -> Option<u8> {
        use SyntaxKind::*;
        Some(match self {
            ImplyKw => 0,
            OrKw | PipePipe => 1,
            AndKw | AmpAmp => 2,
            Pipe => 3,
            Caret => 4,
            Amp => 5,
            EqEq | NotEq => 6,
            Lt | LtEq | Gt | GtEq => 7,
            Shl | Shr => 8,
            Plus | Minus => 9,
            Star | Slash | Percent => 10,
            _ => return None,
        })
    }

    /// The level of a binary operator of formulas. A higher one binds tighter.
    pub fn formula_level(self) -> Option<u8> {
        use SyntaxKind::*;
        Some(match self {
            Arrow | Iff => 0,
            PipePipe | OrKw | Plus | Caret => 1,
            AmpAmp | AndKw | Star => 2,
            Until | WeakUntil | Release => 3,
            _ => return None,
        })
    }
}

/// A set of token kinds.
#[derive(Clone, Copy)]
pub(crate) struct TokenSet(u128);

impl TokenSet {
    pub(crate) const fn of(kinds: &[SyntaxKind]) -> TokenSet {
        match kinds {
            [] => TokenSet(0),
            [first, rest @ ..] => TokenSet(1 << *first as u16 | TokenSet::of(rest).0),
        }
    }

    pub(crate) const fn with(self, kinds: &[SyntaxKind]) -> TokenSet {
        TokenSet(self.0 | TokenSet::of(kinds).0)
    }

    pub(crate) const fn contains(self, kind: SyntaxKind) -> bool {
        self.0 >> kind as u16 & 1 == 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Dve {}

impl rowan::Language for Dve {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        KINDS[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Dve>;
pub type SyntaxToken = rowan::SyntaxToken<Dve>;
pub type SyntaxElement = rowan::SyntaxElement<Dve>;
