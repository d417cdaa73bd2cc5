//! Makes the processes of the system: plain ones, and instances of templates.

use dve_model::ProcessId;
use dve_syntax::TextRange;

use super::Elaborator;
use crate::Code;
use crate::hir::{Header, Instantiation, ProcessHeader};
use crate::layout::{Binding, Instance, Key, instance_name};
use crate::limits::{MAX_INSTANCES, terms_of};
use crate::lower::all;
use crate::resolve::header;

/// Where an instance is asked for.
#[derive(Clone, Copy)]
struct Request {
    item: usize,
    range: TextRange,
    is_property: bool,
}

impl<'db> Elaborator<'db> {
    pub(super) fn make_instances(&mut self, headers: &[&'db Header]) {
        for (item, header) in headers.iter().enumerate() {
            match header {
                Header::Process(process) if process.parameters.is_none() => {
                    self.add_instance(
                        process,
                        &[],
                        Request { item, range: process.range, is_property: false },
                    );
                }
                Header::Instances(instantiation) => self.instantiate(item, instantiation, true),
                _ => {}
            }
        }
        self.layout.lacks_instances |= self.is_cut_short;
        for (item, header) in headers.iter().enumerate() {
            if let Header::System { property, .. } = header
                && !self.layout.lacks_instances
            {
                if self.layout.instances.iter().all(|instance| instance.id.is_none()) {
                    let keyword = TextRange::up_to(dve_syntax::TextSize::of("system"));
                    self.report(
                        item,
                        Code::NoProcess,
                        keyword,
                        "the system has no process, so nothing can happen",
                    );
                }
                if let Some(claim) =
                    property.as_ref().filter(|it| self.layout.instances_of(it.def.item).is_empty())
                {
                    let message = format!("the template `{}` has no instance to check", claim.name);
                    self.report(item, Code::PropertyProcess, claim.range, message);
                }
            }
        }
    }

    fn instantiate(&mut self, item: usize, instantiation: &Instantiation, is_outermost: bool) {
        let made = match instantiation {
            Instantiation::Broken => false,
            &Instantiation::One { template, ref arguments, is_property, range } => {
                let values = self.evaluate(item, None, |it| {
                    all(arguments.iter().map(|value| it.constant(value)))
                });
                match (values, header(self.db, self.items[template.item])) {
                    (Some(values), Header::Process(process)) => {
                        self.add_instance(process, &values, Request { item, range, is_property });
                        true
                    }
                    _ => false,
                }
            }
            Instantiation::Loop { variable, range, body } => {
                let bounds = self.evaluate(item, None, |it| {
                    it.constant(&range.low).zip(it.constant(&range.high))
                });
                if let Some((low, high)) = bounds {
                    if low > high && is_outermost {
                        let message = format!(
                            "the range {low}..{high} is empty, so this loop makes no instance"
                        );
                        self.report(item, Code::EmptyLoop, range.range, message);
                    }
                    let key = Key { instance: None, def: *variable };
                    for value in low..=high {
                        if self.evaluate(item, None, |it| it.spend(1, range.range)).is_none() {
                            break;
                        }
                        self.layout.bindings.insert(key, Binding::Constant(value));
                        body.iter().for_each(|inner| self.instantiate(item, inner, false));
                    }
                    self.layout.bindings.remove(&key);
                }
                bounds.is_some()
            }
        };
        self.layout.lacks_instances |= !made;
    }

    fn add_instance(&mut self, process: &'db ProcessHeader, arguments: &[i32], request: Request) {
        let Request { item, range, is_property } = request;
        // Each local's name is qualified by that of its process.
        let locals = process.locals.iter().map(|it| terms_of(&it.name) + it.types.len() / 64);
        let terms =
            locals.sum::<usize>() + (terms_of(&process.name) - 1) * (process.locals.len() + 1);
        if self.evaluate(item, None, |it| it.spend(terms, range)).is_none() {
            return;
        }
        let at = self.layout.instances.len();
        if at == MAX_INSTANCES {
            self.is_cut_short = true;
            let message = format!("there are too many processes; the limit is {MAX_INSTANCES}");
            return self.report(item, Code::TooManyInstances, range, message);
        }
        let parameters = || process.parameters.iter().flatten().zip(arguments);
        let keys: Vec<_> =
            parameters().filter(|((_, is_key), _)| *is_key).map(|(_, &value)| value).collect();
        let name = instance_name(&process.name, &keys);
        let identity = (process.def, keys);
        if self.layout.by_keys.contains_key(&identity) {
            if self.problems.last().is_none_or(|(at, last)| (*at, last.range) != (item, range)) {
                let message = format!(
                    "there is already an instance `{name}`; instances must differ in a `key` parameter"
                );
                self.report(item, Code::DuplicateName, range, message);
            }
            return;
        }
        let watches = is_property || process.is_property || self.claim == Some(process.def);
        let last_id = self.layout.instances.iter().rev().find_map(|instance| instance.id);
        let id = (!watches).then(|| ProcessId(last_id.map_or(0, |id| id.0 + 1)));
        self.made_by.push(item);
        self.layout.by_keys.insert(identity, at);
        self.layout.by_item.entry(process.def.item).or_default().push(at);
        self.layout.instances.push(Instance { name, process: process.def, id });
        for (&(def, _), &value) in parameters() {
            self.layout.bindings.insert(Key { instance: Some(at), def }, Binding::Constant(value));
        }
        process.locals.iter().for_each(|local| self.declare(Some(at), local));
    }
}
