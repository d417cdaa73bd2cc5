//! From a send to the receives that can match it, and the other way round.

use dve_model::{Sync, TransitionId};
use dve_semantics::{Access, Lowered};
use dve_syntax::SyntaxKind;
use dve_syntax::ast::{self, AstNode};

use crate::tree::Tree;
use crate::{FilePosition, FileRange, Snapshot};

/// The channels of the `sync` clauses that can match the one around the cursor.
pub fn partners(snapshot: &Snapshot, at: FilePosition) -> Vec<FileRange> {
    let tree = Tree::at(snapshot, at);
    let sync = tree.token().and_then(|it| it.parent_ancestors().find_map(ast::Sync::cast));
    sync.and_then(|sync| of(snapshot, at, &tree, &sync)).unwrap_or_default()
}

/// [`partners`], if the cursor is on the `sync`, `!` or `?` of a clause and on no name.
pub(crate) fn at_mark(snapshot: &Snapshot, at: FilePosition) -> Option<Vec<FileRange>> {
    let tree = Tree::at(snapshot, at);
    let token = tree.root().token_at_offset(tree.offset).right_biased()?;
    let is_mark =
        matches!(token.kind(), SyntaxKind::SyncKw | SyntaxKind::Bang | SyntaxKind::Question);
    let sync = ast::Sync::cast(token.parent()?).filter(|_| is_mark)?;
    // Right after a name is also on that name, and that is what a cursor there mostly means.
    let is_on_name = tree.index.name_at(tree.source, at.offset).is_some();
    of(snapshot, at, &tree, &sync).filter(|partners| !is_on_name || !partners.is_empty())
}

/// The name of a clause's channel: `c`, also of `P->c`.
pub(crate) fn channel_name(sync: &ast::Sync) -> Option<ast::NameRef> {
    let path = sync.channel()?;
    path.member().map_or_else(|| path.head(), |member| member.name())
}

fn of(
    snapshot: &Snapshot,
    at: FilePosition,
    tree: &Tree,
    sync: &ast::Sync,
) -> Option<Vec<FileRange>> {
    let channel = tree.target(channel_name(sync)?.syntax())?;
    let wanted =
        if sync.direction()?.kind() == SyntaxKind::Bang { Access::Receive } else { Access::Send };
    let mut found: Vec<_> =
        tree.index.references_to(channel.id).filter(|it| it.access == wanted).collect();
    // Only a valid model tells its instances apart.
    if let Some(lowered) = snapshot.lowered(at.file) {
        let matching = matching_transitions(lowered, at);
        found.retain(|it| {
            matching
                .iter()
                .any(|&id| lowered.source_map[id].range.contains_range(it.location.range))
        });
    }
    Some(found.iter().filter_map(|it| snapshot.place(at.file, it.location)).collect())
}

fn matching_transitions(lowered: &Lowered, at: FilePosition) -> Vec<TransitionId> {
    let model = &lowered.job.model;
    let ends = || model.transition_ids().filter_map(|id| Some((id, model.sync_of(id)?)));
    let here: Vec<_> =
        ends().filter(|&(id, _)| lowered.source_map[id].range.contains(at.offset)).collect();
    let is_send = |sync: &Sync| matches!(sync, Sync::Send(..));
    let matching = ends().filter(|&(other, theirs)| {
        here.iter().any(|&(own, ours)| {
            ours.channel() == theirs.channel()
                && is_send(ours) != is_send(theirs)
                && (own.process != other.process || model[ours.channel()].capacity > 0)
        })
    });
    matching.map(|(id, _)| id).collect()
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::fixture::{fixture, marked};

    const MODEL: &str = "channel c;\nprocess P { state a; init a; trans\na -> a { sync c!; },\n-> a { sync c?; /* own */ }; }\n\
        process Q { state q; init q; trans\nq -> q { sync c?; },\n-> q { sync T(0)->wake!; }; }\n\
        process T(key i) { channel wake; state t; init t; trans\nt -> t { sync wake?; },\n-> t { sync T(1)->wake?; }; }\n\
        process T(0); process T(1); system async;";

    fn check(snippet: &str, expected: Expect) {
        let (host, at) = fixture(snippet);
        let snapshot = host.snapshot();
        let found = super::partners(&snapshot, at);
        expected
            .assert_eq(&found.iter().map(|&it| marked(&snapshot, it) + "\n").collect::<String>());
        assert_eq!(crate::definition(&snapshot, at), found);
    }

    #[test]
    fn a_rendezvous_needs_another_process() {
        check(
            &MODEL.replace("c!", "c$0!"),
            expect![[r#"
            q -> q { sync «c»?; },
        "#]],
        );
        check(
            &MODEL.replace("q { sync c", "q { $0sync c"),
            expect![[r#"
            a -> a { sync «c»!; },
        "#]],
        );
    }

    #[test]
    fn the_channel_of_another_instance_does_not_match() {
        check(
            &MODEL.replace("wake!", "wake$0!"),
            expect![[r#"
            t -> t { sync «wake»?; },
        "#]],
        );
    }

    #[test]
    fn a_broken_model_offers_every_other_end() {
        check(
            &MODEL.replace("c!", "c$0!").replace("system async;", "process {"),
            expect![[r#"
            -> a { sync «c»?; /* own */ }; }
            q -> q { sync «c»?; },
        "#]],
        );
    }
}
