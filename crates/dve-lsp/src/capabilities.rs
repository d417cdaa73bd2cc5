//! What the client can do, and what the server announces.

use dve_files::ColumnUnit;
use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use crate::handlers::semantic_tokens;
use crate::protocol::command;

/// Each question about the client's capabilities is a method here.
#[derive(Debug, Default)]
pub(crate) struct ClientSupport(Value);

impl ClientSupport {
    /// [`crate::incoming`] has put them all, as the client wrote them, under `experimental`.
    pub(crate) fn new(capabilities: ClientCapabilities) -> ClientSupport {
        ClientSupport(capabilities.experimental.unwrap_or_default())
    }

    fn has(&self, path: &str) -> bool {
        self.0.pointer(path) == Some(&Value::Bool(true))
    }

    fn mentions(&self, path: &str) -> bool {
        self.0.pointer(path).is_some_and(|it| !it.is_null())
    }

    fn list(&self, path: &str) -> &[Value] {
        self.0.pointer(path).and_then(Value::as_array).map_or(&[], Vec::as_slice)
    }

    fn lists(&self, path: &str, item: impl serde::Serialize) -> bool {
        self.list(path).contains(&json!(item))
    }

    pub(crate) fn column_unit(&self) -> ColumnUnit {
        match self.lists("/general/positionEncodings", PositionEncodingKind::UTF8) {
            true => ColumnUnit::Byte,
            false => ColumnUnit::Utf16,
        }
    }

    pub(crate) fn markdown_hover(&self) -> bool {
        let formats = self.list("/textDocument/hover/contentFormat");
        let preferred = formats.iter().find(|it| *it == "markdown" || *it == "plaintext");
        preferred.is_some_and(|it| it == "markdown")
    }

    pub(crate) fn related_information(&self) -> bool {
        self.has("/textDocument/publishDiagnostics/relatedInformation")
    }

    pub(crate) fn greying_out(&self) -> bool {
        let tags = "/textDocument/publishDiagnostics/tagSupport/valueSet";
        self.lists(tags, DiagnosticTag::UNNECESSARY)
    }

    pub(crate) fn code_action_literals(&self) -> bool {
        self.mentions("/textDocument/codeAction/codeActionLiteralSupport")
    }

    pub(crate) fn snippets(&self) -> bool {
        self.has("/textDocument/completion/completionItem/snippetSupport")
    }

    pub(crate) fn all_completion_kinds(&self) -> bool {
        self.mentions("/textDocument/completion/completionItemKind/valueSet")
    }

    pub(crate) fn parameter_offsets(&self) -> bool {
        self.has("/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport")
    }

    pub(crate) fn nested_symbols(&self) -> bool {
        self.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport")
    }

    pub(crate) fn all_document_symbol_kinds(&self) -> bool {
        self.mentions("/textDocument/documentSymbol/symbolKind/valueSet")
    }

    pub(crate) fn all_workspace_symbol_kinds(&self) -> bool {
        self.mentions("/workspace/symbol/symbolKind/valueSet")
    }

    pub(crate) fn prepares_rename(&self) -> bool {
        self.has("/textDocument/rename/prepareSupport")
    }

    pub(crate) fn preferred_actions(&self) -> bool {
        self.has("/textDocument/codeAction/isPreferredSupport")
    }

    pub(crate) fn fold_limit(&self) -> usize {
        let limit = self.0.pointer("/textDocument/foldingRange/rangeLimit").and_then(Value::as_u64);
        limit.map_or(usize::MAX, |limit| limit as usize)
    }

    pub(crate) fn apply_edit(&self) -> bool {
        self.has("/workspace/applyEdit")
    }

    pub(crate) fn lenses(&self) -> bool {
        self.mentions("/textDocument/codeLens")
    }

    pub(crate) fn lens_refresh(&self) -> bool {
        self.has("/workspace/codeLens/refreshSupport")
    }

    pub(crate) fn hint_refresh(&self) -> bool {
        self.has("/workspace/inlayHint/refreshSupport")
    }

    pub(crate) fn colour_refresh(&self) -> bool {
        self.has("/workspace/semanticTokens/refreshSupport")
    }

    pub(crate) fn show_document(&self) -> bool {
        self.has("/window/showDocument/support")
    }

    pub(crate) fn progress(&self) -> bool {
        self.has("/window/workDoneProgress")
    }

    pub(crate) fn configuration(&self) -> bool {
        self.has("/workspace/configuration")
    }

    pub(crate) fn registers_configuration(&self) -> bool {
        self.has("/workspace/didChangeConfiguration/dynamicRegistration")
    }

    pub(crate) fn registers_watchers(&self) -> bool {
        self.has("/workspace/didChangeWatchedFiles/dynamicRegistration")
    }

    /// Whether the client wants `dve/status` and `dve/stepChanged`.
    pub(crate) fn notifications(&self) -> bool {
        self.has("/experimental/dve/notifications")
    }

    /// Whether the client has the command that starts the debugger.
    pub(crate) fn debugger(&self) -> bool {
        self.has("/experimental/dve/debugger")
    }
}

pub(crate) fn announce(client: &ClientSupport) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(SaveOptions { include_text: Some(false) }.into()),
        ..Default::default()
    };
    let our_files = FileOperationFilter {
        scheme: Some("file".into()),
        pattern: FileOperationPattern {
            glob: "**/*.{dve,ltl}".into(),
            matches: Some(FileOperationPatternKind::File),
            options: Some(FileOperationPatternOptions { ignore_case: Some(true) }),
        },
    };
    ServerCapabilities {
        position_encoding: Some(match client.column_unit() {
            ColumnUnit::Byte => PositionEncodingKind::UTF8,
            ColumnUnit::Utf16 => PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(sync.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        implementation_provider: Some(true.into()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(semantic_tokens::options().into()),
        rename_provider: Some(match client.prepares_rename() {
            true => OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            }),
            false => OneOf::Left(true),
        }),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some([".", ">", "#"].map(String::from).into()),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(["(", ",", "!", "?", "{"].map(String::from).into()),
            ..Default::default()
        }),
        hover_provider: Some(true.into()),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        code_action_provider: Some(true.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: command::ALL.map(String::from).into(),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: None,
            file_operations: Some(WorkspaceFileOperationsServerCapabilities {
                did_rename: Some(FileOperationRegistrationOptions { filters: vec![our_files] }),
                ..Default::default()
            }),
        }),
        ..Default::default()
    }
}
