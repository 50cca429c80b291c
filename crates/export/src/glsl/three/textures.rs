//! The code that loads each texture from beside the module.

use std::collections::BTreeSet;

use firebox_core::sketch::{Filter, Texels, TextureKind, Wrap};
use firebox_glsl::diagnostic::Failure;

use crate::module::{ExportedTexture, Module};

const BIND: &str = "
async function bind(uniform, loading, { wrap, ...settings }) {
    const wrapping = { wrapS: wrap, wrapT: wrap, wrapR: wrap };
    uniform.value = Object.assign(await loading, wrapping, settings, { needsUpdate: true });
}
";

/// A `TextureLoading` is a function of the module that reads one kind of file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TextureLoading {
    name: &'static str,
    code: &'static str,
}

const PICTURE: TextureLoading = TextureLoading {
    name: "loadPicture",
    code: "
function loadPicture(url) {
    return new THREE.TextureLoader().loadAsync(url.href);
}
",
};

const FLOATS: TextureLoading = TextureLoading {
    name: "loadFloats",
    code: "
function loadFloats(url) {
    return new EXRLoader().setDataType(THREE.FloatType).loadAsync(url.href);
}
",
};

const CUBE: TextureLoading = TextureLoading {
    name: "loadCube",
    code: r#"
// The six faces are stacked. A canvas would multiply them by their alpha, and a bitmap need not.
async function loadCube(url) {
    const image = await new THREE.ImageLoader().loadAsync(url.href);
    const side = image.width;
    const asItIs = { premultiplyAlpha: "none", colorSpaceConversion: "none" };
    const face = (index) => createImageBitmap(image, 0, index * side, side, side, asItIs);
    return new THREE.CubeTexture(await Promise.all([0, 1, 2, 3, 4, 5].map(face)));
}
"#,
};

const STACK: TextureLoading = TextureLoading {
    name: "loadStack",
    code: "
// WebGL 2 takes the slices of a texture from one picture in which they are stacked.
async function loadStack(url, Texture, depth) {
    const image = await new THREE.ImageLoader().loadAsync(url.href);
    return new Texture(image, image.width, image.height / depth, depth);
}
",
};

/// Gives the lines that import what the textures need, beyond three.js itself.
pub(super) fn imports(module: &Module) -> &'static str {
    if module.textures.iter().any(|it| loading(it) == Some(FLOATS)) {
        "import { EXRLoader } from \"three/addons/loaders/EXRLoader.js\";\n"
    } else {
        ""
    }
}

/// Gives the functions that `binding` calls.
pub(super) fn loaders(module: &Module) -> String {
    let used: BTreeSet<TextureLoading> = module.textures.iter().filter_map(loading).collect();
    let bind = (!used.is_empty()).then_some(BIND);
    let functions = used.iter().map(|loading| loading.code);
    bind.into_iter().chain(functions).collect()
}

/// Writes the statement that starts to load every texture of `material`.
pub(super) fn binding(module: &Module) -> Result<String, Failure> {
    if module.textures.is_empty() {
        return Ok(String::new());
    }
    let mut text = "// This settles once every texture is loaded.\n".to_owned();
    text += "material.userData.ready = Promise.all([\n";
    for texture in &module.textures {
        let name = &module.names[texture.name];
        let Some(loading) = loading(texture) else {
            let message = format!("`{}` has several layers of floats", name.text);
            let way_out = "bind a PNG to it, or make it a `sampler2D`";
            return Err(module.refuse(name.span, message, way_out));
        };
        let depth = texture.image.layers;
        let stack = match texture.image.kind {
            TextureKind::Volume => format!(", THREE.Data3DTexture, {depth}"),
            TextureKind::Layers => format!(", THREE.DataArrayTexture, {depth}"),
            TextureKind::Flat | TextureKind::Cube => String::new(),
        };
        // Bundlers find a file only where its name stands in this very form.
        let url = format!("new URL(\"./{}\", import.meta.url)", texture.file_name);
        text += &format!(
            "\tbind(material.uniforms.{}, {}({url}{stack}), {{\n{}\t}}),\n",
            name.text,
            loading.name,
            settings(texture)
        );
    }
    Ok(text + "]);\n")
}

fn loading(texture: &ExportedTexture) -> Option<TextureLoading> {
    match (&texture.image.texels, texture.image.kind) {
        (Texels::Bytes(_), TextureKind::Flat) => Some(PICTURE),
        (Texels::Bytes(_), TextureKind::Cube) => Some(CUBE),
        (Texels::Bytes(_), TextureKind::Volume | TextureKind::Layers) => Some(STACK),
        (Texels::Floats(_), TextureKind::Flat) => Some(FLOATS),
        (Texels::Floats(_), _) => None,
    }
}

fn settings(texture: &ExportedTexture) -> String {
    let sampling = texture.sampling;
    let word = |filter| match filter {
        Filter::Nearest => "Nearest",
        Filter::Linear => "Linear",
    };
    let mipmaps = sampling.mipmaps.map(|it| format!("Mipmap{}", word(it)));
    let minify = word(sampling.minify).to_owned() + &mipmaps.unwrap_or_default();
    let wrap = match sampling.wrap {
        Wrap::Clamp => "ClampToEdge",
        Wrap::Repeat => "Repeat",
        Wrap::Mirror => "MirroredRepeat",
    };
    let space = if texture.image.is_srgb { "SRGB" } else { "No" };
    let lines = [
        format!("magFilter: THREE.{}Filter", word(sampling.magnify)),
        format!("minFilter: THREE.{minify}Filter"),
        format!("generateMipmaps: {}", sampling.mipmaps.is_some()),
        format!("wrap: THREE.{wrap}Wrapping"),
        format!("colorSpace: THREE.{space}ColorSpace"),
    ];
    lines.map(|line| format!("\t\t{line},\n")).concat()
}
