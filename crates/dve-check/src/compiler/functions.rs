//! The functions of a compiled model, with their signatures.

use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, InstBuilder, Type, Value};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module};
use dve_model::{ChannelId, Composition, Model};

use super::Blueprint;
use super::emitter::{Emitter, Packed};
use super::expressions::Scope;
use super::plan::{Plan, rendezvous};
use super::steps::{Offer, Steps};
use crate::Cancel;
use crate::machine::Sign;

/// The functions that are called from outside.
pub(super) struct Entries {
    pub(super) observe: Option<FuncId>,
    pub(super) expand: Vec<FuncId>,
}

pub(super) fn define(
    module: &mut JITModule,
    blueprint: &Blueprint,
    plan: &Plan,
    tables: &[Box<[i32]>],
    abandon: &Cancel,
) -> Option<Entries> {
    let model = &blueprint.model;
    let (mut context, mut builder_context) = (module.make_context(), FunctionBuilderContext::new());
    // Each function takes the source first, and returns a word.
    let mut function =
        |parameters: &[Type], body: &dyn Fn(&mut JITModule, &mut Emitter, &[Value]) -> Value| {
            if abandon.is_cancelled() {
                return None;
            }
            module.clear_context(&mut context);
            context.func.signature.params.extend(parameters.iter().copied().map(AbiParam::new));
            context.func.signature.returns.push(AbiParam::new(I64));
            let id = module.declare_anonymous_function(&context.func.signature).ok()?;
            let mut builder = FunctionBuilder::new(&mut context.func, &mut builder_context);
            let entry = builder.create_block();
            builder.append_block_params_for_function_params(entry);
            builder.switch_to_block(entry);
            let arguments = builder.block_params(entry).to_vec();
            let mut code = Emitter { builder, blueprint, tables, target: module.target_config() };
            let result = body(module, &mut code, &arguments);
            code.builder.ins().return_(&[result]);
            code.builder.seal_all_blocks();
            code.builder.finalize(code.target);
            let defined = module.define_function(id, &mut context);
            debug_assert!(
                !matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))),
                "{defined:?}"
            );
            defined.ok().map(|()| id)
        };

    let mut channels: BTreeMap<ChannelId, FuncId> = BTreeMap::new();
    for &channel in plan.receivers.keys() {
        let parameters =
            [vec![I64, I64, I64, I32, I64], vec![I32; model[channel].fields.len()]].concat();
        let id = function(&parameters, &|_, code, arguments| {
            let offer = Offer { process: arguments[3], tag: arguments[4], values: &arguments[5..] };
            append_records(code, plan, arguments, |steps| steps.receives(channel, &offer))
        });
        channels.insert(channel, id?);
    }

    let expand = plan.functions.iter().map(|transitions| {
        function(&[I64; 3], &|module, code, arguments| {
            append_records(code, plan, arguments, |steps| {
                for channel in
                    transitions.iter().filter_map(|&id| Some(rendezvous(model, id)?.channel()))
                {
                    if let Some(&id) = channels.get(&channel) {
                        let declare = || module.declare_func_in_func(id, steps.code.builder.func);
                        steps.channels.entry(channel).or_insert_with(declare);
                    }
                }
                steps.starts(transitions);
            })
        })
    });
    let expand = expand.collect::<Option<_>>()?;

    let has_signs = !blueprint.conditions.is_empty() || model.assertion_ids().next().is_some();
    let observe = match has_signs || has_commits(model) {
        true => Some(function(&[I64; 2], &|_, code, arguments| {
            observe(code, arguments[0], arguments[1])
        })?),
        false => None,
    };
    Some(Entries { observe, expand })
}

fn has_commits(model: &Model) -> bool {
    model.composition == Composition::Async
        && model.processes.iter().any(|it| !it.committed.is_empty())
}

/// The body of a function whose first arguments are the source, the end of the records and urgency.
fn append_records(
    code: &mut Emitter,
    plan: &Plan,
    arguments: &[Value],
    body: impl FnOnce(&mut Steps),
) -> Value {
    let source = Packed { address: arguments[0], is_source: true };
    let (end, urgent) =
        (code.builder.declare_var(I64), has_commits(&code.blueprint.model).then_some(arguments[2]));
    code.builder.def_var(end, arguments[1]);
    body(&mut Steps { code, plan, channels: BTreeMap::new(), source, end, urgent });
    code.builder.use_var(end)
}

fn observe(code: &mut Emitter, source: Value, signs: Value) -> Value {
    let (model, conditions) = (&code.blueprint.model, &code.blueprint.conditions);
    let (state, zero) = (Packed { address: source, is_source: true }, code.word(0));
    let words: Vec<_> =
        (0..Sign::words(conditions.len())).map(|_| code.builder.declare_var(I64)).collect();
    words.iter().for_each(|&word| code.builder.def_var(word, zero));

    let assertions = model.assertion_ids().map(|id| {
        (Some((id.process, model[id].state)), &model[id].condition, [Sign::ASSERTION; 2])
    });
    let conditions = conditions
        .iter()
        .enumerate()
        .map(|(at, it)| (None, it, [Sign::is_false(at), Sign::fails(at)]));
    for (place, condition, [if_false, if_fails]) in assertions.chain(conditions) {
        let (fail, done) = (code.cold_block(), code.block());
        let set = |code: &mut Emitter, sign: Sign, unless: Option<Value>| {
            let (word, mut bit) = (code.builder.use_var(words[sign.word()]), code.word(sign.bit()));
            if let Some(truth) = unless {
                bit = code.builder.ins().select(truth, zero, bit);
            }
            let word = code.builder.ins().bor(word, bit);
            code.builder.def_var(words[sign.word()], word);
        };
        if let Some((process, at)) = place {
            let current = code.state_of(state, process);
            let is_there = code.compare(IntCC::Equal, current, at.0 as i32);
            code.require(is_there, done);
        }
        let truth = code.truth(Scope { state, fail }, condition);
        set(code, if_false, Some(truth));
        code.jump_then(done, fail);
        set(code, if_fails, None);
        code.jump_then(done, done);
    }
    for (at, &word) in words.iter().enumerate() {
        let word = code.builder.use_var(word);
        code.store(signs, at, word);
    }

    let with_commits = model.process_ids().filter(|&id| !model[id].committed.is_empty());
    with_commits.fold(zero, |urgent, id| {
        let is_committed = code.is_in_any(state, id, model[id].committed.iter().map(|it| it.0));
        code.builder.ins().bor(urgent, is_committed)
    })
}
