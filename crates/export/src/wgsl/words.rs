//! The words that a name cannot be in WGSL.

use std::collections::HashSet;

use crate::lower::{Naming, settle_names};
use crate::module::{ExprKind, Module, visit_exprs};

const KEYWORDS: &str = "alias break case const const_assert continue continuing default diagnostic discard else \
    enable false fn for if let loop override requires return struct switch true var while";

/// The specification reserves these, or did when some compiler that is still in use was written.
const RESERVED: &str = "NULL Self abstract active alignas alignof as asm asm_fragment async attribute auto await \
    become binding_array cast catch class co_await co_return co_yield coherent column_major common compile \
    compile_fragment concept const_cast consteval constexpr constinit crate debugger decltype delete demote \
    demote_to_helper do dynamic_cast enum explicit export extends extern external fallthrough filter final finally \
    friend from fxgroup get goto groupshared handle highp impl implements import inline inout instanceof interface \
    layout lowp macro macro_rules match mediump meta mod module move mut mutable namespace new nil noexcept noinline \
    nointerpolation non_coherent noncoherent noperspective null nullptr of operator package packoffset partition \
    pass patch pixelfragment precise precision premerge priv protected pub public readonly ref regardless register \
    reinterpret_cast require resource restrict self set shared signed sizeof smooth snorm static static_assert \
    static_cast std subroutine super target template this thread_local throw trait try type typedef typeid typename \
    typeof union unless unorm unsafe unsized use using varying virtual volatile wgsl where with writeonly yield";

/// A name could hide these types and address spaces, and then no declaration could use them.
const PREDECLARED: &str = "array atomic bitcast bool f16 f32 f64 function i32 i64 private ptr sampler \
    sampler_comparison storage texture_1d texture_2d texture_2d_array texture_3d texture_cube u32 u64 uniform \
    workgroup";

/// Settles every name. One may hide a built-in function only if the module never calls that.
pub(super) fn settle(module: &mut Module) {
    let lists = [KEYWORDS, RESERVED, PREDECLARED].into_iter();
    let words = lists.flat_map(str::split_whitespace);
    let mut reserved: HashSet<String> = words.map(str::to_owned).collect();
    visit_exprs(&module.body, &mut |expr| {
        if let ExprKind::Builtin(name, _) = &expr.kind {
            reserved.insert(name.clone());
        }
    });
    let naming = Naming {
        is_reserved: &|word| reserved.contains(word) || is_vector_or_matrix(word),
        may_hide_globals: true,
    };
    settle_names(module, &naming);
}

fn is_vector_or_matrix(word: &str) -> bool {
    let stem = word.strip_suffix(['f', 'h', 'i', 'u']).unwrap_or(word);
    matches!(
        stem.as_bytes(),
        [b'v', b'e', b'c', b'2'..=b'4'] | [b'm', b'a', b't', b'2'..=b'4', b'x', b'2'..=b'4']
    )
}
