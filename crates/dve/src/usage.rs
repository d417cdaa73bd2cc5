//! Adds to an error in the arguments what was probably meant.

use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Command, Error};

/// `subcommand` is the one that was named, if any.
pub(crate) fn with_tip(mut error: Error, whole: &Command, subcommand: Option<&Command>) -> Error {
    let word = |kind| error.get(kind).map(ContextValue::to_string).unwrap_or_default();
    let has = |kind| error.get(kind).is_some();
    let tip = match (error.kind(), subcommand) {
        (ErrorKind::InvalidSubcommand, None) => {
            let word = word(ContextKind::InvalidSubcommand);
            if Path::new(&word).extension().is_some() {
                error.remove(ContextKind::SuggestedSubcommand);
                Some(format!("to check this model, run 'dve check {word}'"))
            } else if has(ContextKind::SuggestedSubcommand) {
                None
            } else {
                let names: Vec<_> = whole.get_subcommands().map(Command::get_name).collect();
                Some(format!("the commands are {}", names.join(", ")))
            }
        }
        (ErrorKind::UnknownArgument, Some(command)) => {
            let word = word(ContextKind::InvalidArg);
            let tip = match word.starts_with('-') {
                true => for_option(word.trim_start_matches('-'), command, whole),
                false => for_surplus_word(&word, command),
            };
            // Clap's own tip takes a wrong option for the name of a file.
            error.remove(ContextKind::Suggested);
            if tip.is_some() {
                error.remove(ContextKind::SuggestedArg);
            }
            tip
        }
        _ => None,
    };
    if let Some(tip) = tip {
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

fn has_option(command: &Command, name: &str) -> bool {
    let is_letter = |letter: char| name.chars().eq([letter]);
    command
        .get_arguments()
        .any(|it| it.get_long() == Some(name) || it.get_short().is_some_and(is_letter))
}

fn for_option(name: &str, command: &Command, whole: &Command) -> Option<String> {
    let as_value = command.get_arguments().find_map(|option| {
        let is_value = option.get_possible_values().iter().any(|it| it.get_name() == name);
        option.get_long().filter(|_| is_value).map(|long| format!("write '--{long} {name}'"))
    });
    as_value.or_else(|| {
        let owners = whole.get_subcommands().filter(|it| has_option(it, name));
        let owners: Vec<_> = owners.map(|it| format!("'dve {}'", it.get_name())).collect();
        (!owners.is_empty()).then(|| format!("this option is only for {}", owners.join(" and ")))
    })
}

fn for_surplus_word(word: &str, command: &Command) -> Option<String> {
    let (path, name) = (Path::new(word), command.get_name());
    let is_input = word.split_once('=').is_some_and(|(name, value)| {
        !name.is_empty() && value.starts_with(|it: char| it.is_ascii_digit() || it == '-')
    });
    if dve_files::is_model(path) && command.get_arguments().any(|it| it.get_id() == "file") {
        Some(format!("'dve {name}' takes one model at a time"))
    } else if dve_files::is_ltl(path) && has_option(command, "ltl") {
        Some(format!("write '--ltl {word}'; the .ltl file beside the model is read without that"))
    } else if is_input && has_option(command, "D") {
        Some(format!("to replace an input, write '-D {word}'"))
    } else if has_option(command, "formula") {
        Some("put a formula or a path with spaces in quotes, and commas between names".into())
    } else {
        None
    }
}
