//! The way from terms to routines. Machine code comes later, for each routine when it is first run.

use rustc_hash::FxHashMap;

use super::code::{CodeId, Codes, Entries, Leaf, Variables};
use super::flow::{Flattener, Helper};
use super::runtime::Statics;
use super::tree::components::components;
use super::tree::lower::{Loaded, Lowering, Unit};
use super::tree::simplify::simplify;
use super::tree::strictness::Analysis;
use super::tree::unfolding::Unfolding;
use super::tree::{Expr, Globals};
use crate::term::{Program, TermId};

/// Stack for the passes, which recurse on trees of bounded depth.
const STACK_FOR_PASSES: usize = 16 << 20;

/// What every pass makes its new names and codes with.
pub struct Workshop {
    pub codes: Codes,
    pub variables: Variables,
    pub helpers: Vec<(Helper, CodeId)>,
}

pub struct Compiler {
    pub workshop: Workshop,
    pub loaded: Loaded,
    pub globals: Globals,
}

impl Compiler {
    pub fn new(entries: Entries) -> Self {
        let (variables, helpers, loaded, globals) = Default::default();
        Self {
            workshop: Workshop { codes: Codes::new(entries), variables, helpers },
            loaded,
            globals,
        }
    }

    /// Returns for each expression its code: that of a thunk without fields. `is_whole` promises
    /// that no other expression will ever be compiled.
    pub fn compile(
        &mut self,
        program: &Program,
        expressions: &[TermId],
        is_whole: bool,
        statics: &mut Statics,
    ) -> Vec<CodeId> {
        stacker::maybe_grow(STACK_FOR_PASSES / 4, STACK_FOR_PASSES, || {
            let mut lowering =
                Lowering::new(program, &mut self.loaded, &mut self.workshop, statics);
            let codes = expressions.iter().map(|&term| lowering.expression(term)).collect();
            let groups = in_order_of_need(lowering.units);
            let keeps_order = self.loaded.raises || !is_whole;
            for (group, is_recursive) in groups {
                self.compile_group(group, is_recursive, keeps_order, statics);
            }
            codes
        })
    }

    fn compile_group(
        &mut self,
        group: Vec<Unit>,
        is_recursive: bool,
        keeps_order: bool,
        statics: &mut Statics,
    ) {
        let Self { workshop, globals, .. } = self;
        let simplified = |unit: Unit| Unit {
            body: simplify(unit.body, globals, &mut workshop.variables, statics),
            ..unit
        };
        let group: Vec<Unit> = group.into_iter().map(simplified).collect();
        let definitions = || group.iter().filter(|unit| unit.captured.is_none());
        for &Unit { code, ref body, in_prelude, .. } in definitions() {
            globals.prelude.extend(in_prelude.then_some(code));
            let unfolding = match body {
                Expr::Leaf(leaf) if !is_recursive => {
                    globals.aliases.insert(code, *leaf);
                    continue;
                }
                Expr::Lambda(parameters, _) => {
                    globals.arities.insert(code, parameters.len());
                    match (is_recursive, group.len()) {
                        (false, _) => Unfolding::of(body),
                        (true, 1) => Unfolding::of_recursive(code, body, &mut workshop.variables),
                        (true, _) => None,
                    }
                }
                _ => None,
            };
            globals.unfoldings.extend(unfolding.map(|unfolding| (code, unfolding)));
        }
        let trees: Vec<_> = group.iter().map(|unit| (unit.code, &unit.body)).collect();
        let mut strictness = Analysis::run(&trees, globals, keeps_order);
        for unit in definitions() {
            let summary = strictness.summaries.remove(&Leaf::Static(unit.code));
            globals.summaries.extend(summary.map(|summary| (unit.code, summary)));
        }
        for unit in &group {
            Flattener::run(unit, workshop, globals, &strictness);
        }
    }
}

/// Groups the units that mention one another, and says whether each group is recursive.
fn in_order_of_need(units: Vec<Unit>) -> Vec<(Vec<Unit>, bool)> {
    let numbers: FxHashMap<CodeId, usize> = units.iter().map(|unit| unit.code).zip(0..).collect();
    let mentioned = |unit: &Unit| {
        unit.body.mentioned_codes().iter().filter_map(|code| numbers.get(code).copied()).collect()
    };
    let edges: Vec<Vec<usize>> = units.iter().map(mentioned).collect();
    let mut units: Vec<Option<Unit>> = units.into_iter().map(Some).collect();
    let groups = components(&edges).into_iter().map(|component| {
        let members = component.members.iter().filter_map(|&member| units[member].take());
        (members.collect(), component.is_recursive)
    });
    groups.collect()
}
