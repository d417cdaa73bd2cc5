//! The table of diagnostics. Codes are stable, since scripts and settings name them.

use std::fmt;

use dve_syntax::ErrorKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
}

impl Severity {
    pub fn as_str(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

macro_rules! codes {
    ($($severity:ident $variant:ident $code:literal: $summary:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $(#[doc = $summary] $variant,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn as_str(self) -> &'static str {
                match self { $(Code::$variant => $code,)* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Code::$variant => Severity::$severity,)* }
            }

            /// The code's line in the manual.
            pub fn summary(self) -> &'static str {
                match self { $(Code::$variant => $summary,)* }
            }
        }
    };
}

codes! {
    Error Syntax "syntax": "The text does not follow the grammar."
    Error MissingSemicolon "missing-semicolon": "A declaration or clause lacks its `;`."
    Error MissingSystem "missing-system": "The model is empty, or has no `system` line."
    Error AssignmentInCondition "assignment-in-condition": "`=` stands where `==` is needed."
    Error ChannelTypeOrder "channel-type-order": "A channel's types follow its name."
    Error ClauseOrder "clause-order": "A transition repeats `guard`, `sync` or `effect`, or has them in another order."
    Error NeedsBraces "needs-braces": "Arithmetic or `P->x` stands in a formula without braces."
    Error TypographicCharacter "typographic-character": "A quote, dash, arrow or sign was pasted from typeset text."
    Error UnknownCharacter "unknown-character": "A character is no part of the language."
    Error UnclosedComment "unclosed-comment": "A `/*` has no `*/`."
    Error UnclosedString "unclosed-string": "A formula has no closing quote."
    Error OtherLanguage "other-language": "The file is Promela, or has the m4 macros of an `.mdve` file."
    Error LiteralTooLarge "literal-too-large": "A number is above 2147483647."
    Error UnknownName "unknown-name": "A name is not declared."
    Error UnknownState "unknown-state": "A process has no such state."
    Error UnknownInstance "unknown-instance": "A template has no instance with these keys."
    Error DuplicateName "duplicate-name": "A name, a state or an instance is declared twice."
    Error DuplicateResult "duplicate-result": "Two checks would have the same name in the results."
    Error WrongKind "wrong-kind": "A name is used as what it is not, such as a channel as a value."
    Error ArgumentCount "argument-count": "A template or named expression gets too many or too few arguments."
    Error NotAnArray "not-an-array": "A single value has an index."
    Error RecursiveDefinition "recursive-definition": "A named expression or a constant depends on itself."
    Error AssignsConstant "assigns-constant": "A transition stores into a constant or a parameter."
    Error AssignsRemote "assigns-remote": "A transition stores into `P->x`."
    Error MessageArity "message-arity": "A message has a different number of values than its channel's types or another use."
    Error InitialState "initial-state": "A process has no states, no `init`, or more than one."
    Error MissingSource "missing-source": "The first transition of a process has no source state."
    Error MisplacedInput "misplaced-input": "`input(..)` is not the whole right side of an assignment."
    Error NotConstant "not-constant": "A size, capacity, bound, key, argument or constant reads the state."
    Error ConstantFault "constant-fault": "Evaluating a size, capacity, bound, key, argument or constant fails."
    Error BadSize "bad-size": "An array has no cells, or a capacity is negative."
    Error EmptyRange "empty-range": "The range of an input has no values."
    Error RangeOutsideType "range-outside-type": "The range of an input goes beyond its variable's type."
    Error InitialiserShape "initialiser-shape": "An array has a single value, a scalar has a list, or what is no input has a range."
    Error InitialiserOrder "initialiser-order": "An initialiser reads a variable that is initialised later."
    Error InitialiserFault "initialiser-fault": "An initialiser fails or leaves its type, for at least one input."
    Error PropertyProcess "property-process": "A property process has more than states and guards, or `system` names none."
    Error PropertyState "property-state": "Something other than its own guards mentions a state of a property process."
    Error Unsupported "unsupported": "Muller, Rabin and Streett acceptance and probabilistic transitions cannot be checked."
    Error BadOption "bad-option": "A `// dve:` option has a value that it does not take."
    Error BadOverride "bad-override": "A `-D` is malformed, names no global input, or does not fit it."
    Error TooDeep "too-deep": "Nesting is past its limit."
    Error FileTooLarge "file-too-large": "A file is past its limit."
    Error FormulaTooLarge "formula-too-large": "A formula is past its limit."
    Error ArrayTooLarge "array-too-large": "An array is past its limit."
    Error BufferTooLarge "buffer-too-large": "A buffer is past its limit."
    Error TooManyInstances "too-many-instances": "The number of processes is past its limit."
    Error StateTooLarge "state-too-large": "All variables, constants and buffers together are past their limit."
    Error ExpansionTooLarge "expansion-too-large": "Named expressions, templates and loops, written out, are past their limit."
    Error TooManyItems "too-many-items": "The number of a file's declarations, processes and properties is past its limit."
    Error TooManyErrors "too-many-errors": "There are more errors than are reported at a time."
    Warning CertainFault "certain-fault": "A division, shift, index or store fails whenever it is evaluated."
    Warning SurplusInitialisers "surplus-initialisers": "An array has more initialisers than cells. The rest are dropped."
    Warning ArrayWithoutIndex "array-without-index": "An array is used without an index, which means cell 0."
    Warning HidesGlobal "hides-global": "A local has the name of a global."
    Warning DivinePrecedence "divine-precedence": "DiVinE groups this expression or formula differently."
    Warning IgnoredInSync "ignored-in-sync": "`sync` and `commit` have no effect in `system sync`."
    Warning IgnoredAccept "ignored-accept": "`accept` has no effect outside a property process."
    Warning NeverAccepts "never-accepts": "A property process has no `accept`, so it cannot be violated."
    Warning EmptyLoop "empty-loop": "A `for` loop makes no instance."
    Warning NoProcess "no-process": "The system has no process."
    Warning UnknownOption "unknown-option": "A `// dve:` comment names no option."
    Warning UnknownDirective "unknown-directive": "A line of an `.ltl` file looks like a misspelt `#property` or `#define`, and is ignored."
    Warning NoProperty "no-property": "An `.ltl` file has no `#property`, and no formula uses its `#define`s."
    Warning UnusedVariable "unused-variable": "Nothing mentions a variable or an input."
    Warning UnusedChannel "unused-channel": "Nothing mentions a channel."
    Warning UnusedDefinition "unused-definition": "Nothing mentions a constant, a named expression, a template or a `#define`."
    Warning UnreachableState "unreachable-state": "No chain of transitions leads to a state from the initial one."
    Warning UnmatchedSend "unmatched-send": "Nothing can receive what a transition sends."
    Warning UnmatchedReceive "unmatched-receive": "Nothing can send what a transition receives."
    Warning ConstantGuard "constant-guard": "A guard has the same value in every state."
    Warning ImpossibleGuard "impossible-guard": "The ranges of the inputs, or the types of the variables, rule a guard out."
}

impl Code {
    /// Whether only [`crate::lint`] looks for it. Lints come last in the table.
    pub fn is_lint(self) -> bool {
        self >= Code::UnusedVariable
    }

    /// Whether the text that it points to does nothing, so that an editor may grey it out.
    pub fn marks_dead_text(self) -> bool {
        use Code::{UnreachableState, UnusedChannel, UnusedDefinition, UnusedVariable};
        matches!(self, UnusedVariable | UnusedChannel | UnusedDefinition | UnreachableState)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl From<ErrorKind> for Code {
    fn from(kind: ErrorKind) -> Code {
        match kind {
            ErrorKind::Syntax => Code::Syntax,
            ErrorKind::MissingSemicolon => Code::MissingSemicolon,
            ErrorKind::MissingSystem => Code::MissingSystem,
            ErrorKind::AssignmentInCondition => Code::AssignmentInCondition,
            ErrorKind::ChannelTypeOrder => Code::ChannelTypeOrder,
            ErrorKind::ClauseOrder => Code::ClauseOrder,
            ErrorKind::NeedsBraces => Code::NeedsBraces,
            ErrorKind::TypographicCharacter => Code::TypographicCharacter,
            ErrorKind::UnknownCharacter => Code::UnknownCharacter,
            ErrorKind::UnclosedComment => Code::UnclosedComment,
            ErrorKind::UnclosedString => Code::UnclosedString,
            ErrorKind::OtherLanguage => Code::OtherLanguage,
            ErrorKind::TooDeep => Code::TooDeep,
        }
    }
}
