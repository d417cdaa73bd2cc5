//! Routes each message to its handler.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{LanguageServer, LspService, LspServiceBuilder};

use crate::protocol::{ChangeParams, DocumentParams, StepParams};
use crate::server::Server;
use crate::{capabilities, handlers};

pub(crate) struct Backend(pub(crate) Arc<Server>);

pub(crate) fn builder() -> LspServiceBuilder<Backend> {
    LspService::build(|client| Backend(Arc::new(Server::new(client))))
        .custom_method(ChangeParams::METHOD, Backend::change)
        .custom_method("window/workDoneProgress/cancel", Backend::cancel_progress)
        .custom_method("dve/status", Backend::status)
        .custom_method("dve/counterexample", Backend::counterexample)
        .custom_method("dve/values", Backend::values)
        .custom_method("dve/setStep", Backend::set_step)
        .custom_method("dve/diagram", Backend::diagram)
        .custom_method("dve/launch", Backend::launch)
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        self.0.initialize(params);
        let version = Some(env!("CARGO_PKG_VERSION").into());
        Ok(InitializeResult {
            capabilities: capabilities::announce(&self.0.support()),
            server_info: Some(ServerInfo { name: "dve".into(), version }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.0.register();
        self.0.pull_configuration();
    }

    async fn shutdown(&self) -> Result<()> {
        self.0.shut_down();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.0.open(params.text_document).await;
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.0.save(&params.text_document.uri, params.text).await;
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.close(&params.text_document.uri);
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.0.follow_disk().await;
    }

    async fn did_rename_files(&self, _: RenameFilesParams) {
        self.0.follow_disk().await;
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.0.change_configuration(params.settings).await;
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        handlers::commands::execute(&self.0, params).await.map(|()| None)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.0.run(params, handlers::hover::hover).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.0.run(params, handlers::navigation::definition).await
    }

    async fn goto_implementation(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.0.run(params, handlers::navigation::implementation).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.0.run(params, handlers::navigation::references).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.0.run(params, handlers::navigation::highlights).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.0.run(params, handlers::rename::prepare).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.0.run(params, handlers::rename::rename).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.0.run(params, handlers::completion::completion).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.0.run(params, handlers::signature_help::signature_help).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.0.run(params, handlers::symbols::document).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.0.run(params, handlers::symbols::workspace).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.0.run(params, handlers::ranges::folding).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.0.run(params, handlers::ranges::selection).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.0.run(params, handlers::semantic_tokens::full).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.0.run(params, handlers::semantic_tokens::range).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        handlers::formatting::format(&self.0, (params.text_document.uri, None)).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        handlers::formatting::format(&self.0, (params.text_document.uri, Some(params.range))).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.0.run(params, handlers::lenses::code_lens).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.0.run(params, handlers::code_actions::code_action).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.0.run(params, handlers::inlay_hints::inlay_hint).await
    }
}

impl Backend {
    async fn change(&self, params: ChangeParams) {
        self.0.change(params);
    }

    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.0.cancel_progress(&params.token);
    }

    async fn status(&self, params: DocumentParams) -> Result<Value> {
        self.0.run(params, handlers::status::status).await
    }

    async fn counterexample(&self, params: StepParams) -> Result<Option<Value>> {
        self.0.run(params, handlers::counterexample::counterexample).await
    }

    async fn values(&self, params: StepParams) -> Result<Option<Value>> {
        self.0.run(params, handlers::counterexample::values).await
    }

    async fn launch(&self, params: StepParams) -> Result<Value> {
        self.0.run(params, handlers::launch::launch).await
    }

    async fn set_step(&self, params: StepParams) -> Result<Value> {
        handlers::steps::set_step(&self.0, params).await
    }

    async fn diagram(&self, params: TextDocumentPositionParams) -> Result<Option<Value>> {
        self.0.run(params, handlers::diagram::diagram).await
    }
}
