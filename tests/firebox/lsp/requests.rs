//! The form of the answer to each request.

use super::*;

#[test]
fn a_hover_is_markdown_in_which_a_comment_stays_text() {
    let hover = shader_with_library().answer("hover", "rise(at");
    let text = "```glsl\nfloat rise(float x)\n```\n\nRises from 0 to 1.\nIt is \\[not\\](a link).";
    assert_eq!(hover["contents"]["value"], text);
}

#[test]
fn a_signature_gives_its_parameters_as_offsets() {
    let help = shader_with_library().answer("signatureHelp", "heat);");
    let signature = &help["signatures"][0];
    assert_eq!(signature["label"], "Lamp(vec3 tint, float far)");
    assert_eq!(signature["parameters"][1]["label"], json!([16, 25]));
    assert_eq!(help["activeParameter"], 1);
}

#[test]
fn definitions_references_and_renames_name_their_files() {
    let mut editor = shader_with_library();
    let place = |location: &Value| {
        let (_, name) = location["uri"].as_str().unwrap().rsplit_once('/').unwrap();
        format!("{name} {}", summary(&location["range"]))
    };
    let declaration = editor.answer("definition", "rise(at");
    assert_eq!(place(&declaration), "rise.glsl 2:6-10");
    let more = json!({ "context": { "includeDeclaration": true } });
    let found = editor.ask("references", "GAIN (", more).unwrap();
    let uses = Vec::from_iter(found.as_array().unwrap().iter().map(place));
    assert_eq!(
        uses,
        ["a.frag 0:8-12", "a.frag 8:47-51", "rise.glsl 2:33-37"]
    );

    let name = json!({ "newName": "climb" });
    let edit = editor.ask("rename", "rise(at", name.clone()).unwrap();
    for (file, text) in [("a.frag", SHADER), ("lib/rise.glsl", LIBRARY)] {
        assert_eq!(editor.edited(file, &edit), text.replace("rise(", "climb("));
    }
    let error = editor.ask("rename", "mainImage", name).unwrap_err();
    assert_eq!(error["message"], "the host goes by the name `mainImage`");
}

#[test]
fn the_outline_is_a_tree_and_a_colour_can_be_picked() {
    let mut editor = shader_with_library();
    let symbols = editor.answer("documentSymbol", "");
    assert_eq!(symbols[2]["children"][1]["name"], "far");

    let colour = &editor.answer("documentColor", "")[0];
    assert_eq!(summary(&colour["range"]), "7:26-40");
    assert_eq!(colour["color"]["blue"], 0.25);
    let picked = json!({ "range": colour["range"], "color": { "red": 0, "green": 0.5, "blue": 1, "alpha": 1 } });
    let written = editor.ask("colorPresentation", "", picked).unwrap();
    assert_eq!(written[0]["textEdit"]["newText"], "0.0, 0.5, 1.0");
}
