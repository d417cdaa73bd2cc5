use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::view::View;

pub(crate) fn signature_help(
    view: &View,
    params: SignatureHelpParams,
) -> Result<Option<SignatureHelp>> {
    let at = view.file_position(&params.text_document_position_params)?;
    let Some(found) = dve_ide::signature_help(&view.snapshot, at) else { return Ok(None) };
    let parameters = found.parameters.into_iter().map(|range| ParameterInformation {
        label: match view.client.parameter_offsets() {
            true => ParameterLabel::LabelOffsets([range.start as u32, range.end as u32]),
            false => ParameterLabel::Simple(found.label[range].into()),
        },
        documentation: None,
    });
    let signature = SignatureInformation {
        parameters: Some(parameters.collect()),
        label: found.label,
        documentation: found.documentation.map(Documentation::String),
        active_parameter: None,
    };
    Ok(Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(found.active as u32),
    }))
}
