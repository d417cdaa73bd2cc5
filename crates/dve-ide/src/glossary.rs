//! What the words of the language mean. The first sentence of each stands alone.

pub(crate) fn keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "byte" => {
            "A whole number within 0..255. Storing another value is a run-time error, unless `overflow=wrap`."
        }
        "int" => {
            "A whole number within -32768..32767. Storing another value is a run-time error, unless `overflow=wrap`."
        }
        "const" => "A name for a value that never changes.",
        "input" => {
            "Any value of a range. A property holds only if it holds for each. With one value, it is a constant that `-D` can replace."
        }
        "channel" => {
            "A way for processes to send messages. Without a capacity it is a rendezvous, and with one a first-in, first-out buffer."
        }
        "expression" => {
            "A name for an expression, with parameters. It is written out wherever it is used."
        }
        "process" => {
            "A state machine. With parameters it is a template, and `process P(1);` makes an instance."
        }
        "key" => "A parameter that names the instance, as in `Phil(0)`.",
        "for" => "Makes instances for each value of a range, both ends included.",
        "state" => "The states of the process. `P.s` is 1 while `P` is in `s`.",
        "init" => "The state that the process starts in.",
        "commit" => {
            "States that are left without interruption. While any process is in one, only such processes move."
        }
        "accept" => {
            "The accepting states of a property process. A run that visits them infinitely often is a violation."
        }
        "buchi" => "A run is bad if it visits one of these states infinitely often.",
        "genbuchi" => "A run is bad if it visits each of these sets of states infinitely often.",
        "assert" => "Conditions that must be true whenever the process is in a state.",
        "trans" => {
            "The transitions of the process. One without a source has that of the one before."
        }
        "guard" => {
            "The condition under which the transition can be taken. It reads the state before the step."
        }
        "sync" => {
            "Sends with `!` or receives with `?`. After `system`, it makes all processes move together in each step."
        }
        "effect" => {
            "Assignments that the transition makes. They run from left to right, each seeing the last."
        }
        "property" => "Something to check: a formula, or a process that describes the bad runs.",
        "ltl" => "A formula of linear temporal logic, which every run must satisfy.",
        "system" => "Ends the model, and says how its processes move.",
        "async" => "A step is one transition, or a rendezvous of two processes.",
        "true" => "The number 1.",
        "false" => "The number 0.",
        "not" => "1 if its operand is 0, and else 0.",
        "and" => "1 if both sides are true. The right side is evaluated only if the left is true.",
        "or" => "1 if either side is true. The right side is evaluated only if the left is false.",
        "imply" => "1 unless the left side is true and the right is false.",
        "#define" => "A name for an expression, for formulas only.",
        "#property" => "A formula of linear temporal logic, which every run must satisfy.",
        _ => return None,
    })
}

/// Of formulas.
pub(crate) fn operator(word: &str) -> Option<&'static str> {
    Some(match word {
        "G" | "[]" => "Always: now and in every later state.",
        "F" | "<>" => "Eventually: now or in some later state.",
        "X" | "O" => "Next: in the state after this one.",
        "U" => "Until: the right side comes true, and the left is true before that.",
        "W" => "Weak until: the left side is true until the right is, or for ever.",
        "R" | "V" => {
            "Release: the right side is true up to and including a state where the left is, or for ever."
        }
        "->" => "Implies: if the left side is true, so is the right.",
        "<->" => "If and only if: both sides are true, or neither is.",
        "&&" | "*" | "and" => "And: both sides are true.",
        "||" | "+" | "or" => "Or: at least one side is true.",
        "^" => "Exclusive or: exactly one side is true.",
        "!" | "not" => "Not: what follows is false.",
        _ => return None,
    })
}
