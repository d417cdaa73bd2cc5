//! Strongly connected components, without recursion.

use std::ops::ControlFlow;

/// Visits each component reachable from `roots`, successors before their predecessors.
///
/// Nodes are below `nodes`, and fewer than 2^32 - 1 of them are reached. `successors` appends to its list.
pub fn strongly_connected<B>(
    nodes: usize,
    roots: impl IntoIterator<Item = usize>,
    mut successors: impl FnMut(usize, &mut Vec<usize>) -> ControlFlow<B>,
    mut visit: impl FnMut(&[usize]) -> ControlFlow<B>,
) -> ControlFlow<B> {
    const DONE: u32 = u32::MAX;
    // 0 for a new node, and its position on `open` plus 1 for one whose component is not complete.
    let mut position = vec![0_u32; nodes];
    let mut open: Vec<usize> = Vec::new();
    // Where on `open` each tentative component starts.
    let mut starts: Vec<u32> = Vec::new();
    let mut pending: Vec<usize> = Vec::new();
    // Each node on the current path, and how much of `pending` belongs to its ancestors.
    let mut path: Vec<(usize, usize)> = Vec::new();

    for root in roots {
        pending.push(root);
        loop {
            if let Some((node, _)) = path.pop_if(|(_, inherited)| *inherited == pending.len()) {
                if let Some(start) = starts.pop_if(|start| *start == position[node]) {
                    let start = start as usize - 1;
                    visit(&open[start..])?;
                    open.drain(start..).for_each(|member| position[member] = DONE);
                }
                continue;
            }
            let Some(node) = pending.pop() else { break };
            if position[node] == 0 {
                open.push(node);
                position[node] = open.len() as u32;
                starts.push(position[node]);
                path.push((node, pending.len()));
                successors(node, &mut pending)?;
            } else {
                while starts.pop_if(|start| *start > position[node]).is_some() {}
            }
        }
    }
    ControlFlow::Continue(())
}

/// The components of a graph that is given whole.
pub(crate) fn components_of<I: Iterator<Item = usize>>(
    nodes: usize,
    root: usize,
    successors: impl Fn(usize) -> I,
) -> Vec<Vec<usize>> {
    let mut components = Vec::new();
    let list = |node, out: &mut Vec<usize>| {
        out.extend(successors(node));
        ControlFlow::Continue(())
    };
    let _: ControlFlow<()> = strongly_connected(nodes, [root], list, |members| {
        components.push(members.to_vec());
        ControlFlow::Continue(())
    });
    components
}
