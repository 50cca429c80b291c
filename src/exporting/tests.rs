//! The menu's exports, beside the commands that stand for them.

use firebox_core::load::{Options, Shader, folder};
use firebox_core::validate::Precision;
use firebox_export::Blend;
use firebox_os::Disk;
use firebox_testing::{Scratch, tunable};

use super::*;
use crate::request::{fires, load_alone};

fn order(shader: Shader, item: ExportMenuItem) -> ExportOrder {
    ExportOrder {
        shader,
        options: Options::default(),
        values: Default::default(),
        precision: Precision::High,
        choice: ExportChoice {
            item,
            blend: Blend::Additive,
            is_spatial: true,
        },
        other_inputs: Vec::new(),
    }
}

fn line_for(order: &ExportOrder) -> String {
    let loaded = load_alone(&order.shader, &order.options);
    command_line(order, &loaded.outcome.unwrap())
}

#[test]
fn every_item_has_a_folder_of_its_own_that_gets_no_pane() {
    let scratch = Scratch::with(tunable("0.2", "level"));
    for item in EXPORT_MENU {
        let shader = Shader::File(scratch.path("a.frag"));
        let output = item.output_for(&shader);
        assert!(!output.parent().unwrap().exists());
        order(shader, item).carry_out().unwrap();
        assert!(output.is_file());
    }
    let options = Options::default();
    let found = folder::shaders_in(&Disk, &scratch.path(""), &options, &mut Default::default());
    assert_eq!(found.unwrap(), [scratch.path("a.frag")]);
}

#[test]
fn a_command_has_only_the_choices_that_its_target_takes() {
    let fire = |label| {
        let item = EXPORT_MENU.into_iter().find(|item| item.label == label);
        let line = line_for(&order(fires::shaders().remove(2), item.unwrap()));
        let start = "firebox new fire.frag --from fire && firebox export fire.frag ";
        line.strip_prefix(start).unwrap().to_owned()
    };
    assert_eq!(
        fire("Godot material"),
        "--to godot -o export/godot/fire.tres --blend additive --spatial"
    );
    assert_eq!(
        fire("Unreal Custom node"),
        "--to unreal -o export/unreal/fire.hlsl --blend additive"
    );
    assert_eq!(fire("Web page"), "--to html -o export/html/fire.html");
}

#[test]
fn a_command_has_the_flags_of_the_load_and_the_values_that_differ_from_its_preset() {
    let text = "uniform float a; // = 1\nuniform float b; // = 2\nuniform sampler2D t;\n// preset p: a=3 b=4\n\
        void main() { gl_FragColor = a * b * K * texture2D(t, vec2(0)); }";
    let scratch = Scratch::new();
    scratch.write("my fire.frag", text);
    let mut order = order(Shader::File(scratch.path("my fire.frag")), EXPORT_MENU[1]);
    order.options.preset = Some("p".into());
    order.options.defines = vec![("K".into(), "(1.0)".into())];
    order.options.textures = ["t=noise", "other=noise"]
        .map(|text| text.parse().unwrap())
        .into();
    order.values.insert("a".into(), vec![3.0]);
    let line = line_for(&order);
    let end =
        "my fire.shader' --blend additive -D 'K=(1.0)' --texture t=noise --preset p --set b=2";
    assert!(line.ends_with(end), "{line}");
}
