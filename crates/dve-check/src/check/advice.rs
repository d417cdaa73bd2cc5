//! What a user can do about a search that ran out of time or room.

use dve_model::{Initial, Interval, Model, Source};

use crate::Stop;

impl Stop {
    /// Why the search of `model` ended, with the input to narrow where that could help.
    pub fn explain(&self, model: &Model) -> String {
        let could_help = self.is_lack_of_room() || matches!(self, Stop::Timeout(_));
        match widest_input(model).filter(|_| could_help) {
            Some((name, range)) => {
                format!("{self}; try narrowing {name}, the widest input ({range})")
            }
            None => self.to_string(),
        }
    }
}

/// The first of those with the most combinations of values, unless all have just one.
fn widest_input(model: &Model) -> Option<(String, Interval)> {
    let initial = model.variables.iter().filter_map(|variable| match variable.initial {
        Initial::Input(range) => Some((format!("`{}`", variable.name), range, variable.cells())),
        Initial::Values(_) => None,
    });
    let effects = model.transition_ids().flat_map(|id| &model[id].effects);
    let mid_run = effects.filter_map(|effect| match effect.source {
        Source::Input(range) => {
            Some((format!("what is read into `{}`", model[effect.target.variable].name), range, 1))
        }
        Source::Value(_) => None,
    });
    let bits = |(_, range, cells): &(String, Interval, usize)| {
        (range.count() as f64).log2() * *cells as f64
    };
    let widest = initial.chain(mid_run).min_by(|a, b| bits(b).total_cmp(&bits(a)));
    widest.filter(|it| it.1.count() > 1).map(|(name, range, _)| (name, range))
}
