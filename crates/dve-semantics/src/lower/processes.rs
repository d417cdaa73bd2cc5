//! Lowers one instance of a process.

use dve_model::{Assertion, Composition, Effect, Expr, Fault, Overflow, Place, Process};
use dve_model::{Source, StateId, Sync, Transition};

use super::{Lowerer, Part, all};
use crate::Code;
use crate::hir::{self, Assigned, Feature};
use crate::layout::Binding;
use crate::limits::terms_of;

impl Lowerer<'_> {
    pub(super) fn instance(
        &mut self,
        at: usize,
        header: &hir::ProcessHeader,
        body: &hir::Process,
    ) -> Option<Part> {
        self.instance = Some(at);
        let states = body.states.iter().map(|(name, _)| terms_of(name));
        let size = states.sum::<usize>() + body.transitions.len() + body.features.len();
        self.spend(size, header.range)?;
        if self.layout.instances[at].id.is_none() {
            return self.claim(header, body).map(Part::Claim);
        }
        self.check_features(body);
        let assertions = all(body.assertions.iter().map(|assertion| {
            let condition = self.expr(&assertion.condition)?;
            Some(Assertion { state: StateId(assertion.state?), condition })
        }));
        let transitions = all(body.transitions.iter().map(|it| self.transition(it)));
        Some(Part::Process(Process {
            name: self.layout.instances[at].name.clone(),
            states: body.states.iter().map(|(name, _)| name.clone()).collect(),
            initial: StateId(header.initial?),
            committed: body.committed.iter().copied().map(StateId).collect(),
            assertions: assertions?,
            transitions: transitions?,
        }))
    }

    fn check_features(&mut self, body: &hir::Process) {
        let in_lock_step = self.layout.model.composition == Composition::Sync;
        for &(feature, range) in &body.features {
            let (code, message) = match feature {
                Feature::Sync if in_lock_step => {
                    (Code::IgnoredInSync, "a `sync` clause has no effect in `system sync`")
                }
                Feature::Commit if in_lock_step => {
                    (Code::IgnoredInSync, "`commit` has no effect in `system sync`")
                }
                Feature::Accept => (
                    Code::IgnoredAccept,
                    "`accept` has no effect, since this is no property process; begin it with `property process`",
                ),
                _ => continue,
            };
            self.report(code, range, message);
        }
    }

    fn transition(&mut self, transition: &hir::Transition) -> Option<Transition> {
        let guard = transition.guard.as_ref().map_or(Some(None), |it| self.expr(it).map(Some));
        let sync = transition.sync.as_ref().map_or(Some(None), |it| self.sync(it).map(Some));
        let effects =
            all(transition.effects.iter().map(|(target, value)| self.effect(target, value)));
        Some(Transition {
            from: StateId(transition.from?),
            to: StateId(transition.to?),
            guard: guard?,
            sync: sync?,
            effects: effects?,
        })
    }

    fn sync(&mut self, sync: &hir::Sync) -> Option<Sync> {
        let Binding::Channel(channel) = self.binding(&sync.channel.as_ref()?.0)? else {
            return None;
        };
        Some(if sync.is_send {
            Sync::Send(channel, all(sync.values.iter().map(|value| self.expr(value)))?)
        } else {
            Sync::Receive(channel, all(sync.values.iter().map(|target| self.target(target)))?)
        })
    }

    fn target(&mut self, target: &hir::Expr) -> Option<Place> {
        if let Expr::Read(place) = self.expr(target)? { Some(place) } else { None }
    }

    fn effect(&mut self, written: &hir::Expr, assigned: &Assigned) -> Option<Effect> {
        let target = self.target(written)?;
        let model = &self.layout.model;
        let variable = &model[target.variable];
        let source = match assigned {
            Assigned::Input(range) => {
                Source::Input(self.input_range(range, &variable.name, variable.ty)?)
            }
            Assigned::Value(expr) => {
                let value = self.expr(expr)?;
                if let Expr::Constant(value) = value
                    && model.overflow == Overflow::Error
                    && !variable.ty.range().contains(value)
                {
                    let cell = match target.index.as_deref() {
                        Some(&Expr::Constant(index)) => usize::try_from(index).unwrap_or(0),
                        _ => 0,
                    };
                    let fault = Fault::Overflow { variable: target.variable, cell, value };
                    self.fault(fault, written.range.cover(expr.range));
                }
                Source::Value(value)
            }
        };
        Some(Effect { target, source })
    }
}
