//! Looks for a run that an automaton accepts, as a cycle in its product with the stored graph.

mod agenda;
mod bits;
mod lasso;
mod owcty;
mod probe;
mod product;
mod property;

pub(crate) use lasso::Path;
pub(crate) use probe::probe;
pub(crate) use property::{Moves, Property};

use crate::budget::Result;
use crate::search::{Graph, NodeId};
use crate::space::Space;
use product::{Product, Region};

pub(crate) struct Findings {
    pub(crate) lasso: Option<Path<NodeId>>,
    pub(crate) product_transitions: u64,
}

/// Whatever is found in part of a graph is also in the whole, so this may run while it still grows.
pub(crate) fn find_lasso(space: &Space, graph: &Graph, moves: &Moves) -> Result<Findings> {
    let product = Product::new(space, graph, moves);
    let (reachable, product_transitions) = product.reachable()?;
    for component in &moves.property.components {
        let region = Region::new(&product, component, &reachable)?;
        owcty::shrink(&region)?;
        if let Some(lasso) = lasso::find(&region)? {
            return Ok(Findings { lasso: Some(lasso), product_transitions });
        }
    }
    Ok(Findings { lasso: None, product_transitions })
}
