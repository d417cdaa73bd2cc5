//! Binds the names in an expression to the constants, variables and processes of the layout.

use dve_model::{Expr, Fault, Interval, Place, StateId, VariableId};
use dve_syntax::TextRange;

use super::expressions::{Frame, Lowerer, Phase, site};
use crate::Code;
use crate::hir::{self, ExprKind, Header};
use crate::layout::{Binding, Key, instance_name};
use crate::resolve::header;

impl Lowerer<'_> {
    pub(super) fn binding(&mut self, named: &hir::Named) -> Option<Binding> {
        self.binding_in(named, None)
    }

    pub(super) fn place<'f>(
        &mut self,
        mut expr: &'f hir::Expr,
        mut frame: Frame<'f>,
    ) -> Option<Expr> {
        let here = site(frame, expr.range);
        let mut index = None;
        // An indexed parameter stands for the array that was passed to it.
        let named = loop {
            let (ExprKind::Place(_, own) | ExprKind::Argument(_, own)) = &expr.kind else {
                return if expr.kind == ExprKind::Broken { None } else { self.not_an_array(here) };
            };
            if let Some(own) = own {
                if index.is_some() {
                    return self.not_an_array(here);
                }
                index = Some(self.lower(own, frame)?);
            }
            match &expr.kind {
                ExprKind::Argument(at, _) => {
                    (expr, frame) = (frame?.arguments.get(*at)?, frame?.caller)
                }
                ExprKind::Place(named, _) => break named,
                _ => return None,
            }
        };
        let binding = self.binding_in(named, frame)?;
        self.read(binding, index, here)
    }

    fn not_an_array(&mut self, here: TextRange) -> Option<Expr> {
        let message = "this named expression indexes a parameter, so its argument must be an array";
        self.report(Code::NotAnArray, here, message);
        None
    }

    fn read(&mut self, binding: Binding, index: Option<Expr>, here: TextRange) -> Option<Expr> {
        let model = &self.layout.model;
        match binding {
            Binding::Constant(value) if index.is_none() => Some(Expr::Constant(value)),
            Binding::Table(table) => {
                let index = index.unwrap_or(Expr::Constant(0));
                if let Expr::Constant(index) = index {
                    match usize::try_from(index).ok().and_then(|at| model[table].values.get(at)) {
                        Some(&value) => return Some(Expr::Constant(value)),
                        None => self.fault(Fault::TableIndex { table, index }, here)?,
                    }
                }
                Some(Expr::Lookup(table, Box::new(index)))
            }
            Binding::Variable(variable) => {
                self.check_readable(variable, here)?;
                match (&index, model[variable].length) {
                    (Some(_), None) => return self.not_an_array(here),
                    (&Some(Expr::Constant(index)), Some(length))
                        if !Interval::indices(length).contains(index) =>
                    {
                        self.fault(Fault::Index { array: variable, index }, here)?;
                    }
                    _ => {}
                }
                Some(Expr::Read(Place { variable, index: index.map(Box::new) }))
            }
            Binding::Constant(_) => self.not_an_array(here),
            Binding::Channel(_) | Binding::Pending | Binding::Broken => None,
        }
    }

    fn check_readable(&mut self, variable: VariableId, here: TextRange) -> Option<()> {
        let name = &self.layout.model[variable].name;
        let (code, message) = match self.phase {
            Phase::Constant => (
                Code::NotConstant,
                format!("a constant is needed here, but `{name}` is a variable"),
            ),
            Phase::Initialiser(target) if variable >= target => (
                Code::InitialiserOrder,
                format!(
                    "`{name}` has no value yet; an initialiser can only read variables that are declared before it"
                ),
            ),
            _ => return Some(()),
        };
        self.report(code, here, message);
        None
    }

    fn binding_in(&mut self, named: &hir::Named, frame: Frame<'_>) -> Option<Binding> {
        let instance = match &named.owner {
            Some(owner) => Some(self.find_instance(owner, frame)?),
            None => {
                self.instance.filter(|&at| self.layout.instances[at].process.item == named.def.item)
            }
        };
        let key = Key { instance, def: named.def };
        let binding = *self.layout.bindings.get(&key)?;
        if binding == Binding::Pending {
            self.pending.push(key);
        }
        Some(binding)
    }

    fn find_instance(&mut self, process: &hir::ProcessRef, frame: Frame<'_>) -> Option<usize> {
        let keys: Vec<_> = process.keys.iter().map(|key| self.constant_in(key, frame)).collect();
        let wanted = (process.def, keys.into_iter().collect::<Option<Vec<_>>>()?);
        let found = self.layout.by_keys.get(&wanted).copied();
        if found.is_none() && !self.layout.lacks_instances {
            let mut message =
                format!("there is no instance `{}`", instance_name(&process.name, &wanted.1));
            if let Some(user) = self.instance {
                message += &format!(", which `{}` needs", self.layout.instances[user].name);
            }
            self.report(Code::UnknownInstance, site(frame, process.range), message);
        }
        found
    }

    pub(super) fn in_state(
        &mut self,
        process: &hir::ProcessRef,
        state: usize,
        frame: Frame<'_>,
        here: TextRange,
    ) -> Option<Expr> {
        if self.phase == Phase::Constant {
            self.report(
                Code::NotConstant,
                here,
                "a constant is needed here, but this tests a state",
            );
            return None;
        }
        let at = self.find_instance(process, frame)?;
        let instance = &self.layout.instances[at];
        let current = match instance.id {
            Some(id) if self.phase == Phase::Run => return Some(Expr::InState(id, StateId(state))),
            Some(_) => match header(self.db, self.items[instance.process.item]) {
                Header::Process(header) => header.initial?,
                _ => return None,
            },
            None if self.instance == Some(at) && self.phase == Phase::Run => self.own_state?,
            None => {
                let name = &instance.name;
                let message = format!(
                    "`{name}` is a property process; only its own guards can test its states"
                );
                self.report(Code::PropertyState, here, message);
                return None;
            }
        };
        Some(Expr::Constant((current == state).into()))
    }
}
