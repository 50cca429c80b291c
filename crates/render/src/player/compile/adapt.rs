//! Fits a pass's code to the versions and the faults of the driver at hand.

use firebox_angle::Vendor;
use firebox_core::rewrite::{layouts, smoothstep};
use firebox_core::sketch::{Language, ShaderCode};
use firebox_core::validate::{Api, Precision};

use crate::gpu::Capabilities;

/// This gives the language in which the driver gets code that was written in `language`.
pub(super) fn language_for(capabilities: &Capabilities, language: Language) -> Language {
    let latest = capabilities.desktop_glsl;
    match language {
        _ if capabilities.api != Api::Desktop => language,
        // Most shaders that name the latest version use nothing of it.
        Language::Desktop(version) => Language::Desktop(version.min(latest)),
        // Desktop GLSL is all but a superset of these.
        Language::LaterEs(version) if capabilities.later_es_glsl < Some(version) => {
            Language::Desktop(latest)
        }
        _ => language,
    }
}

/// This gives `code` as the driver can take it.
pub(super) fn adapt(
    code: &ShaderCode,
    capabilities: &Capabilities,
    precision: Precision,
) -> ShaderCode {
    let mut adapted = ShaderCode {
        language: language_for(capabilities, code.language),
        ..code.clone()
    };
    if let (Language::Desktop(version), Api::Desktop) = (adapted.language, capabilities.api) {
        if matches!(code.language, Language::LaterEs(_)) {
            // What ES has as an extension, desktop GLSL has built in or not at all.
            adapted.extensions.clear();
        }
        if let Some(tokens) = layouts::for_version(&adapted.tree, version) {
            adapted = adapted.with_tokens(tokens);
        }
    }
    // The guard works in `highp`, which would hide what written precisions do.
    let keeps_precision = precision == Precision::Written && capabilities.api == Api::Es;
    if capabilities.driver.vendor == Vendor::Llvmpipe
        && !keeps_precision
        && let Some(tokens) = smoothstep::guard_equal_edges(&adapted.tree)
    {
        adapted = adapted.with_tokens(tokens);
    }
    adapted
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use firebox_angle::{OperatingSystem, Vendor};
    use firebox_core::validate::Api;

    use crate::gpu::Gpu;
    use crate::testing;

    /// Each leaves `ok` true. `one` is a uniform, so that nothing is worked out beforehand.
    const CASES: [&str; 9] = [
        "int n = 0; ok = (one > 0.0 || ++n > 0) && !(one < 0.0 && ++n > 0) && n == 0;",
        "struct S { int a; } s = S(1); { struct S { float b; } t = S(one); ok = s.a == 1 && t.b == 1.0; }",
        "vec3 v; v.zyx[int(one) + 1] = 2.0; ok = v == vec3(2, 0, 0);",
        "float a[3]; int n = 0; for (int i = 0; i < abs(-3 * int(one)); i++) n += 1 + int(a[i]); ok = n == 3;",
        "ok = abs(atan(one, -one) - 2.3562) < 0.001 && unpackUnorm2x16(packUnorm2x16(vec2(one))).x == 1.0;",
        "mat2 m = mat2(vec4(1, 2, 3, 4) * one); ok = vec3(m) == vec3(1, 2, 3);",
        "vec4 v = vec4(one); mat2 m = one < 0.0 ? mat2(v += 1.0) : mat2(1); ok = v.x == 1.0;",
        "float a = one; ok = (a += 1.0) > 0.0 && mat2(vec4(a))[0][0] == 2.0;",
        "vec2 v = vec2(one); float a; v.x += a = 2.0; ok = v.x == 3.0;",
    ];

    #[test]
    fn no_drivers_workarounds_change_what_code_does() {
        for (api, system, vendor) in [
            (Api::Desktop, OperatingSystem::Mac, Vendor::Intel),
            (Api::Desktop, OperatingSystem::Windows, Vendor::Nvidia),
            (Api::Es, OperatingSystem::Other, Vendor::Nvidia),
            (Api::Es, OperatingSystem::Other, Vendor::Qualcomm),
        ] {
            // Not every platform has both APIs.
            let mut gpu = Gpu::headless(Some(api))
                .or_else(|_| Gpu::headless(None))
                .unwrap();
            let api = gpu.capabilities.api;
            gpu.capabilities.driver.vendor = vendor;
            gpu.capabilities.driver.system = system;
            let gpu = Rc::new(gpu);
            for case in CASES {
                let text = format!(
                    "uniform float one; // = 1
                     void mainImage(out vec4 c, vec2 p) {{ bool ok; {case} c = vec4(!ok, ok, 0, 1); }}"
                );
                let pixel = testing::pixel(&gpu, &text);
                assert_eq!(pixel, [0, 255, 0, 255], "{vendor:?}, {api:?}: {case}");
            }
        }
    }
}
