//! Diagrams in the language of Graphviz.

use super::{Diagram, Marks};

/// One graph, with a cluster for each diagram. Text from the model appears only in quoted labels.
pub fn to_dot(diagrams: &[Diagram]) -> String {
    let mut lines = vec!["digraph {".to_owned()];
    for (at, diagram) in diagrams.iter().enumerate() {
        lines.push(format!("  subgraph cluster_{at} {{"));
        lines.push(format!("    label={};", quoted(&diagram.process)));
        for (index, state) in diagram.states.iter().enumerate() {
            let shape = if state.committed { ", shape=box" } else { "" };
            let rings = if state.accepting { ", peripheries=2" } else { "" };
            let (label, style) = (quoted(&state.name), style(state.marks));
            lines.push(format!("    p{at}s{index} [label={label}{shape}{rings}{style}];"));
            if state.initial {
                lines.push(format!("    p{at}start [shape=point];"));
                lines.push(format!("    p{at}start -> p{at}s{index};"));
            }
        }
        for arrow in &diagram.transitions {
            let (from, to, label) = (arrow.from, arrow.to, quoted(&arrow.label));
            lines.push(format!(
                "    p{at}s{from} -> p{at}s{to} [label={label}{}];",
                style(arrow.marks)
            ));
        }
        lines.push("  }".into());
    }
    lines.join("\n") + "\n}\n"
}

fn style(marks: Marks) -> &'static str {
    match marks {
        Marks { current: true, .. } => ", color=red, penwidth=3",
        Marks { on_path: true, .. } => ", color=red",
        Marks { dead: true, .. } => ", color=gray, fontcolor=gray, style=dashed",
        _ => "",
    }
}

/// Graphviz reads both backslash escapes and HTML entities in a label: `a &lt; b` is a valid guard.
fn quoted(text: &str) -> String {
    let escapes = [('\\', "\\\\"), ('"', "\\\""), ('&', "&amp;"), ('\n', "\\n")];
    let escaped = escapes.iter().fold(text.to_owned(), |text, &(it, by)| text.replace(it, by));
    format!("\"{escaped}\"")
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::fixture;
    use crate::{diagrams, to_dot};

    #[test]
    fn text_stays_text_even_in_a_broken_model() {
        let (host, at) = fixture(
            "process P { state node, edge; init node; commit edge; trans
               node -> edge { guard a &lt; /* why */ effect x = 1,
                 y = 2; },
               -> nowhere {}, -> node {}",
        );
        expect![[r#"
            digraph {
              subgraph cluster_0 {
                label="P";
                p0s0 [label="node"];
                p0start [shape=point];
                p0start -> p0s0;
                p0s1 [label="edge", shape=box];
                p0s0 -> p0s1 [label="guard a &amp;lt\neffect x = 1, y = 2"];
                p0s0 -> p0s0 [label=""];
              }
            }
        "#]]
        .assert_eq(&to_dot(&diagrams(&host.snapshot(), at.file)));
        assert_eq!(super::quoted(r#"\N "x""#), r#""\\N \"x\"""#);
    }
}
