//! The rewrites that ANGLE makes for a driver that would miscompile valid code.
//!
//! The choice is Chromium's, from `InitializeFeatures` in ANGLE's `renderergl_utils.cpp`. Left out are
//! those for depth, points and uniform blocks, which no driver is given, and these two:
//!
//! - `rewriteRepeatedAssignToSwizzled` turns `v.x += a = b` into `v.x = ...`. NVIDIA has not needed it since 397.31.
//! - `dontInitializeUninitializedLocals` is for Android 6, and shaders rely on the zeros.

use firebox_core::validate::Api;
use firebox_glsl::syntax::{ExpressionId, ExpressionKind};
use firebox_glsl::{Shape, Tree};
use mozangle::shaders::CompileOptions;

use super::driver::{Driver, OperatingSystem, Vendor};

/// Sets the options that `driver` needs to compile `tree` rightly.
pub fn enable(options: &mut CompileOptions, driver: Driver, tree: &Tree) {
    let is_mac = driver.system == OperatingSystem::Mac;
    let is_windows = driver.system == OperatingSystem::Windows;
    let is_intel_mac = is_mac && driver.vendor == Vendor::Intel;
    let is_nvidia = driver.vendor == Vendor::Nvidia;
    let is_qualcomm = driver.vendor == Vendor::Qualcomm;
    let scalarises = (is_nvidia || driver.vendor == Vendor::Arm) && can_scalarise(tree);

    options.set_unfoldShortCircuit(is_mac.into());
    options.set_regenerateStructNames(is_mac.into());
    options.set_removeDynamicIndexingOfSwizzledVector((is_mac || is_windows).into());
    options.set_emulateAbsIntFunction(is_intel_mac.into());
    options.set_addAndTrueToLoopCondition(is_intel_mac.into());
    options.set_rewriteTexelFetchOffsetToTexelFetch(is_intel_mac.into());
    options.set_dontUseLoopsToInitializeVariables((is_intel_mac || is_qualcomm).into());
    options.set_passHighpToPackUnormSnormBuiltins(is_qualcomm.into());
    options.set_emulateAtan2FloatFunction(is_nvidia.into());
    options.set_scalarizeVecAndMatConstructorArgs(scalarises.into());
    // GLSL 3.30 wants these to match between the stages, and GLSL ES 3.00 does not.
    options.set_removeInvariantAndCentroidForESSL3((driver.api == Api::Desktop).into());
}

/// This ANGLE scalarises a constructor by moving its arguments ahead of the whole expression.
/// That changes what the code does if some part of the expression has an effect.
fn can_scalarise(tree: &Tree) -> bool {
    let syntax = tree.syntax();
    // Each expression comes just after its parts, so this meets only whole ones.
    let mut ids = syntax.expression_ids().rev();
    while let Some(whole) = ids.next() {
        let parts: Vec<ExpressionId> = ids.by_ref().take(syntax.parts(whole).count() - 1).collect();
        let mixes = |part| mixes_vectors_and_matrices(tree, part);
        if parts.iter().any(|&part| has_effect(tree, part)) && syntax.parts(whole).any(mixes) {
            return false;
        }
    }
    true
}

fn has_effect(tree: &Tree, id: ExpressionId) -> bool {
    let start = tree[id].range.start;
    match tree[id].kind {
        ExpressionKind::Assignment { .. } => true,
        ExpressionKind::Prefix(operator, _) | ExpressionKind::Postfix(operator, _) => {
            operator.assigns()
        }
        ExpressionKind::Call(_) => {
            tree.callees(start..start + 1).next().is_some() || tree.token(start).is("modf")
        }
        _ => false,
    }
}

/// Says whether `id` makes a matrix of vectors, or a vector of a matrix.
fn mixes_vectors_and_matrices(tree: &Tree, id: ExpressionId) -> bool {
    let ExpressionKind::Call(arguments) = &tree[id].kind else {
        return false;
    };
    let Some(made) = Shape::named(&tree.token(tree[id].range.start).text) else {
        return false;
    };
    let shape_of = |&argument: &ExpressionId| tree.type_of(argument).numeric();
    let mut given = arguments.iter().filter_map(shape_of);
    made.rows > 1 && given.any(|shape| shape.rows > 1 && (shape.columns > 1) != (made.columns > 1))
}
