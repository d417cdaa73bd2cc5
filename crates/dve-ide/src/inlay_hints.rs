//! Short notes that are drawn between the words of the text.

use dve_syntax::TextSize;

use crate::{FileRange, Snapshot, text_hints};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: TextSize,
    pub label: String,
    pub tooltip: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HintSettings {
    pub constants: bool,
    pub inputs: bool,
    pub source_states: bool,
    pub step_values: bool,
}

impl Default for HintSettings {
    fn default() -> HintSettings {
        HintSettings { constants: true, inputs: true, source_states: true, step_values: true }
    }
}

/// In the order of the text.
pub fn inlay_hints(
    snapshot: &Snapshot,
    within: FileRange,
    wanted: &HintSettings,
) -> Vec<InlayHint> {
    let mut hints = Vec::new();
    if wanted.constants {
        hints.extend(text_hints::constants(snapshot, within));
    }
    if wanted.inputs {
        hints.extend(text_hints::inputs(snapshot, within));
    }
    if wanted.source_states {
        hints.extend(text_hints::source_states(snapshot, within));
    }
    if wanted.step_values {
        hints.extend(crate::results::step_hints(snapshot, within.file));
    }
    hints.retain(|hint| within.range.contains_inclusive(hint.offset));
    hints.sort_by_key(|hint| hint.offset);
    // Two hints in one place would run together.
    hints.dedup_by(|later, first| {
        let is_same_place = later.offset == first.offset;
        if is_same_place {
            first.label = format!("{}, {}", first.label, later.label);
            first.tooltip = first.tooltip.take().or(later.tooltip.take());
        }
        is_same_place
    });
    hints
}
