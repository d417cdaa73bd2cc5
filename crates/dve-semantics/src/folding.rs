//! The values of the constant expressions in the text, as lowering folds them.

use dve_syntax::TextRange;

use crate::Location;
use crate::db::{Db, Project};
use crate::elaborate::elaborate;
use crate::hir::{Assigned, Body, Declaration, Expr, ExprKind, Header, Initialiser, Instantiation};
use crate::items::items;
use crate::lower::Lowerer;
use crate::resolve::{Resolved, resolve};

/// An expression that has one value, in every state and every instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constant {
    pub range: TextRange,
    pub value: i32,
}

pub(crate) fn constants(db: &Db, project: Project, within: Location) -> Vec<Constant> {
    let (items, elaboration) = (items(db, project), elaborate(db, project));
    let mut lowerer = Lowerer::new(db, items, &elaboration.layout);
    let mut found = Vec::new();
    for (number, &item) in items.iter().enumerate().filter(|_| !elaboration.is_cut_short) {
        let Location { source, range } = item.location(db);
        if source != within.source || range.intersect(within.range).is_none() {
            continue;
        }
        let instances = elaboration.layout.instances_of(number);
        let mut open = expressions(resolve(db, item));
        while let Some(expr) = open.pop() {
            let place = expr.range + range.start();
            if matches!(expr.kind, ExprKind::Number(_)) || place.intersect(within.range).is_none() {
                continue;
            }
            match value(&mut lowerer, instances, expr) {
                Some(value) => found.push(Constant { range: place, value }),
                None => expr.push_parts(&mut open),
            }
        }
    }
    found.sort_by_key(|it| it.range.start());
    found
}

fn value(lowerer: &mut Lowerer, instances: &[usize], expr: &Expr) -> Option<i32> {
    let mut in_instance = |instance| {
        lowerer.instance = instance;
        match lowerer.expr(expr)? {
            dve_model::Expr::Constant(value) => Some(value),
            _ => None,
        }
    };
    let first = in_instance(instances.first().copied())?;
    instances.iter().skip(1).all(|&at| in_instance(Some(at)) == Some(first)).then_some(first)
}

/// The outermost expressions of an item. The range of an input is left out: it is one thing.
fn expressions(resolved: &Resolved) -> Vec<&Expr> {
    let mut all = Vec::new();
    match &resolved.header {
        Header::Globals(declarations) => push_declared(declarations, &mut all),
        Header::Process(header) => push_declared(&header.locals, &mut all),
        Header::Instances(instantiation) => push_instantiated(instantiation, &mut all),
        Header::None | Header::System { .. } | Header::Input(_) => {}
    }
    match &resolved.body {
        Body::None => {}
        Body::Expression(expr) | Body::Invariant(expr) => all.push(expr),
        Body::Formula(property) => all.extend(property.atoms.iter().map(|(_, atom)| atom)),
        Body::Process(process) => {
            all.extend(process.assertions.iter().map(|it| &it.condition));
            for transition in &process.transitions {
                all.extend(&transition.guard);
                all.extend(transition.sync.iter().flat_map(|it| &it.values));
                for (target, assigned) in &transition.effects {
                    all.push(target);
                    match assigned {
                        Assigned::Value(value) => all.push(value),
                        Assigned::Input(range) => all.extend([&range.low, &range.high]),
                    }
                }
            }
        }
    }
    all
}

fn push_declared<'a>(declarations: &'a [Declaration], all: &mut Vec<&'a Expr>) {
    for declaration in declarations {
        all.extend(&declaration.size);
        if let Initialiser::Values(values) = &declaration.initialiser {
            all.extend(values);
        }
    }
}

fn push_instantiated<'a>(instantiation: &'a Instantiation, all: &mut Vec<&'a Expr>) {
    match instantiation {
        Instantiation::Broken => {}
        Instantiation::One { arguments, .. } => all.extend(arguments),
        Instantiation::Loop { range, body, .. } => {
            all.extend([&range.low, &range.high]);
            body.iter().for_each(|inner| push_instantiated(inner, all));
        }
    }
}
