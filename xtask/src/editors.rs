//! The chores that each editor's plugin has.

use anyhow::Result;

use crate::binary::{Binary, repository};
use crate::{nvim, vscode};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    binary: Binary,
}

#[derive(clap::Args)]
pub(crate) struct Choice {
    /// Leave out the other editor
    #[arg(long, value_name = "EDITOR")]
    only: Option<Editor>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Editor {
    Vscode,
    Nvim,
}

impl Choice {
    fn has(&self, editor: Editor) -> bool {
        self.only.is_none_or(|only| only == editor)
    }
}

pub(crate) fn lint(choice: &Choice) -> Result<()> {
    if choice.has(Editor::Nvim) {
        nvim::lint()?;
    }
    if choice.has(Editor::Vscode) {
        vscode::lint()?;
    }
    Ok(())
}

pub(crate) fn test(Arguments { choice, binary }: &Arguments) -> Result<()> {
    let server = binary.path()?;
    if choice.has(Editor::Nvim) {
        nvim::test(&server)?;
    }
    if choice.has(Editor::Vscode) {
        vscode::scenarios::test(&server)?;
    }
    Ok(())
}

pub(crate) fn take_screenshots(Arguments { choice, binary }: &Arguments) -> Result<()> {
    let (server, folder) = (binary.path()?, repository().join("docs/images"));
    if choice.has(Editor::Nvim) {
        nvim::take_screenshot(&server, &folder)?;
    }
    if choice.has(Editor::Vscode) {
        vscode::scenarios::take_screenshots(&server, &folder)?;
    }
    Ok(())
}
